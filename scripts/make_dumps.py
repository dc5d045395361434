"""Writes the made-up dumps in examples/dumps/: python -m scripts.make_dumps

The operator of `make_examples` charges 0.24 a minute to 063 from 15 September to 9 October. On 5
October it refunds September to all but two of its lines.
"""

import csv
import random
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from itertools import count
from pathlib import Path

from scripts import make_examples as operator
from scripts.make_examples import (
    CALL,
    DATA,
    INCOMING,
    MESSAGE,
    MONEY_IN,
    RENEWAL,
    Account,
    Row,
    Use,
)

DUMPS = operator.EXAMPLES / "dumps"
WRONG_FROM, WRONG_UNTIL = datetime(2026, 9, 15), datetime(2026, 10, 10)
WRONG_MINUTE, REFUNDED = Decimal("0.24"), datetime(2026, 10, 5, 12)
CAUSE = "price-a630"  # as the refund list names it
_TYPES = {CALL: "MOC", INCOMING: "MTC", MESSAGE: "SMS", DATA: "GPRS", RENEWAL: "RENEW"}
_LINES, _RECORDS_A_MONTH, _NOT_REFUNDED = 12, 36, 2


def _as_billed(use: Use) -> Use:
    if use.service == CALL and use.to.startswith("063") and WRONG_FROM <= use.at < WRONG_UNTIL:
        return use._replace(wrong_charge=-(-use.size // 60) * WRONG_MINUTE)
    return use


def _msisdn(number: str) -> str:
    return "387" + number.replace(" ", "")[1:] if number else ""


def _usage_cells(account: Account, row: Row) -> list[object]:
    at, service, to, size, _ = row.use
    seconds = size if service in (CALL, INCOMING) else ""
    up, down = (size * 2**18, size * 3 * 2**18) if service == DATA else ("", "")
    start = [_msisdn(account.number), _TYPES[service], _msisdn(to), f"{at:%Y%m%d%H%M%S}"]
    return [*start, seconds, up, down, f"{row.amount:.4f}"]


def _credits(billed: list[tuple[Account, Row]], accounts: list[Account]) -> Iterator[list[object]]:
    for account in accounts[_NOT_REFUNDED:]:
        wrong = [row.amount for own, row in billed if own is account and row.use.wrong_charge]
        if amount := sum(each - each * operator.MINUTE / WRONG_MINUTE for each in wrong):
            number = _msisdn(account.number)
            yield [number, REFUNDED, f"{amount:.2f}", f"{CAUSE}-{number}"]


def _write(path: Path, header: str, rows: Iterable[Iterable[object]], delimiter: str = ";") -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        writer.writerows([header.split(","), *rows])


def _write_month(
    folder: Path, accounts: list[Account], start: datetime, chance: random.Random
) -> list[tuple[Account, Row]]:
    end, ids = start.replace(month=start.month + 1), count(start.month * 10_000)
    billed = [
        (account, row)
        for account in accounts
        for row in account.run(
            map(_as_billed, operator.usage(chance, start, 30, _RECORDS_A_MONTH)), end
        )
    ]
    billed.sort(key=lambda pair: pair[1].use.at)
    usage = ([next(ids), *_usage_cells(a, row)] for a, row in billed if row.use.service != MONEY_IN)
    _write(
        folder / f"cdr-{start:%Y-%m}.csv",
        "CDR_ID,MSISDN,TYPE,B_NUMBER,START_TS,DUR,UL,DL,AMT",
        usage,
        "|",
    )
    topups = ((account, row) for account, row in billed if row.use.service == MONEY_IN)
    cells = ([next(ids), _msisdn(a.number), row.use.at, f"{row.amount:.2f}"] for a, row in topups)
    _write(folder / f"recharges-{start:%Y-%m}.csv", "TXN,MSISDN,TS,AMOUNT", cells)
    return billed


def main(folder: Path = DUMPS) -> None:
    chance = random.Random(2)
    accounts = [
        Account(f"065 000 {601 + n}", "Standardica", Decimal(15), datetime(2026, 9, 3 + 2 * n, 7))
        for n in range(_LINES)
    ]
    table = ([e.number, e.tariff, e.balance, operator.PLAN, e.plan_ends] for e in accounts)
    _write(
        folder / "2026-09/subscribers.csv", "Broj,Tarifa,Početno stanje,Plan,Plan važi do", table
    )
    september = _write_month(folder / "2026-09", accounts, datetime(2026, 9, 1), chance)
    _write_month(folder / "2026-10", accounts, datetime(2026, 10, 1), chance)
    credits = _credits(september, accounts)
    _write(folder / "2026-10/adjustments-2026-10.csv", "MSISDN,POSTED,CREDIT,REASON", credits)


if __name__ == "__main__":
    main()
