"""A history for each of the commonest grievances, under the example prices."""

PREPAID = "2026-09-01 08:00 activate tariff=standardica amount=50\n"
GRIEVANCES = {
    # Ten minutes at 0.20.
    "wrong charge": PREPAID + "2026-09-02 10:00 call to=063222333 duration=600 charged=2.40\n",
    "renewal": f"""{PREPAID}
        2026-09-01 09:00 plan_on item=dopuna-m charged=12
        2026-09-20 09:00 plan_off
        2026-10-01 09:00 renewal item=dopuna-m charged=12
        """,
    # 19 days of 28 make the minimum of 17.55 into 11.91.
    "minimum": """
        2026-02-10 11:00 activate tariff=ekstra-15
        2026-02-12 18:20 call to=061222333 duration=60 charged=0.21
        2026-03-03 08:00 billed period=2026-02 amount=17.55 invoice=2602-77 due=2026-03-18
        """,
    # All 24 minimums were charged, and the subsidy is the lesser.
    "penalty": """
        2026-02-10 activate tariff=ekstra-15
        2026-02-10 commit months=24 subsidy=100
        2026-11-30 terminate
        2026-11-30 charge item=penalty amount=421.20
        """,
    # The base limit is 150.00.
    "limit": """
        2026-07-01 09:00 activate tariff=mreza-s
        2026-07-05 10:00 data volume=40MB roaming=TR charged=200
        """,
    "mton": """
        2026-09-01 08:00 activate tariff=bh-prepaid amount=30
        2026-09-05 09:00 renewal item=mton charged=1.50
        2026-10-05 09:00 renewal item=mton charged=1.50
        """,
    "nothing proved": """
        2026-11-01 open tariff=ekstra-25
        2026-12-02 billed period=2026-11 amount=86.86
        """,
}
