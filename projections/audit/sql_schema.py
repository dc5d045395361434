"""The tables that SQL reads: every column, with its type and meaning."""

from attrs import frozen


@frozen
class Column:
    name: str
    type: str  # text, integer, KM, or time: Sarajevo's wall clock, as 2026-06-01 09:00:00
    meaning: str


@frozen
class Table:
    name: str
    meaning: str
    columns: tuple[Column, ...]


def _columns(text: str) -> tuple[Column, ...]:
    return tuple(Column(*row.split(maxsplit=2)) for row in text.strip().splitlines())


_LINE = _columns("line text the line's present number, as +38765123456")
_WHEN = _columns("""
    at     time  when it happened
    month  text  the month of `at`, as 2026-06
""")
_BASIS = _columns(
    "basis text the weakest thing that the money rests on: published, stated, price_list, "
    "assumed, example, charged or unknown"
)
_AS_READ = _columns("""
    event        text     as in a history: call, topup, switch...
    number       text     the number that the row named
    id           text     the source's own
    reference    text     the ledger's own, which `explain` and `void` take
    item         text     the plan, option, melody or kind of charge
    amount       KM       as in a history
    charged      KM       what the operator took for it
    to_number    text     a history's `to`
    from_number  text     a history's `from`
    to_tariff    text     the tariff that an activate, open or switch names
    direction    text     out or in
    duration     integer  seconds
    count        integer  messages
    volume       integer  bytes
    roaming      text     a country code, or yes
    received     time     when a late record reached the operator
    granted      integer  1 if the operator carried the order out regardless
    text         text     a USSD code or an mTON command
    note         text     as in a history
    other        text     its remaining columns, as JSON
    file         text     where it was read
    row          integer  its row there
    recorded     time     when the ledger took it
""")

TABLES = (
    Table(
        "facts",
        "What happened, as the replay took it. Voided facts are in `set_aside`.",
        _LINE
        + _columns("step integer its place among the line's facts and outcomes")
        + _WHEN
        + _columns("""
            tariff   text  the line's tariff then
            network  text  where a call or message went, as it was rated
            cost     KM    what the fact itself cost by the terms; NULL if that is not known
        """)
        + _BASIS
        + _AS_READ,
    ),
    Table(
        "outcomes",
        "What the terms made of the facts and of time passing.",
        _LINE
        + _columns("step integer its place among the line's facts and outcomes")
        + _columns("""
            at       time     when it happened
            month    text     the month of `at`; for a bill and its charges, the month billed
            tariff   text     the line's tariff then
            event    text     charge, renewed, lapsed, refusal, finding, bill...
            kind     text     of a charge, refusal, finding or notice
            item     text     the plan, option, melody, period or missing price
            amount   KM       add it up for one `event` only: a bill repeats its charges
            counted  KM       the part that goes toward a minimum spend
            balance  KM       the line's, after it
            clause   text     as `tefter terms` names it
            cause    text     the `reference` of the nearest fact behind it
            booked   integer  1 if `close` has booked it
            details  text     its other figures, as JSON
        """)
        + _BASIS,
    ),
    Table(
        "bills",
        "A postpaid line's bills, by the terms.",
        _LINE
        + _columns("""
            month     text     the month billed
            at        time     when it was issued
            tariff    text     the line's tariff then
            total     KM       with VAT; too low if `complete` is 0
            vat       KM       17/117 of the total
            paid      KM       payments settle the oldest bill first
            owed      KM       total less paid
            minimum   KM       the month's minimum spend, prorated
            counted   KM       the spend that went toward it
            partial   integer  1 if the records begin after the 1st
            complete  integer  0 if a price was missing
        """)
        + _BASIS,
    ),
    Table(
        "lines",
        "Each line's state, as `replay` gives it.",
        _LINE
        + _columns("""
            at               time     the moment of this state: its last fact, or --at
            tariff           text     NULL before its first activate or open
            operator         text     mtel, eronet, novotel or bh
            holder           text     as last recorded
            status           text     active, suspended or terminated
            balance          KM       negative if owed; NULL if the opening balance is unknown
            money_in         KM       opening balances, top-ups, payments and credits
            charges          KM       all of them, billed or not
            unbilled         KM       the running month's charges
            plan             text     Dopuna's
            plan_state       text     active or lapsed
            plan_until       time     when its days end
            commitment_ends  text     the first day free of it, as 2027-03-01
            exit_fee         KM       the penalty and the unbilled instalments
            limit_level      text     base, 1_ZL, 2_ZL, 3_ZL or new_line
            limit_amount     KM       NULL if the level has none
            limit_spend      KM       what counts toward it
            mton             text     on, grace or off
            findings         integer  how many
            former_numbers   text     with spaces between
            missing          text     the prices that it lacks, with spaces between
            complete         integer  0 if a price, the start or the opening balance is unknown
        """)
        + _BASIS,
    ),
    Table(
        "differences",
        "Where the operator's figures part from the terms, as `reconcile` gives them.",
        _LINE
        + _columns("""
            at          time  of the claim
            month       text  the month of `at`; for a bill, the month billed
            tariff      text  the line's tariff then
            event       text  of the claim: call, renewal, balance, billed...
            kind        text  the likely cause, in a word
            cause       text  the same, in a sentence
            claimed     KM    the operator's figure
            due         KM    the figure by the terms
            difference  KM    positive when it is against the subscriber
            clause      text  as `tefter terms` names it
            removed_by  text  a reading under which it is no difference
            put_right   time  when a credit, balance or bill shows that it no longer stands
            reference   text  of the claim
            source      text  its file and row
        """)
        + _BASIS,
    ),
    Table(
        "set_aside",
        "Facts that the ledger holds and the replay leaves out.",
        _LINE
        + _WHEN
        + _columns("""
            why  text  voided; void, for the void itself; or superseded by another record of it
        """)
        + _AS_READ,
    ),
)
