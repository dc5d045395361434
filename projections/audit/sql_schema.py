"""The tables that SQL reads: every column, with its type and meaning."""

from attrs import frozen

from domain.translation import marked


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


_LINE = (Column("line", "text", marked("the line's present number, as +38765123456")),)
_WHEN = (
    Column("at", "time", marked("when it happened")),
    Column("month", "text", marked("the month of `at`, as 2026-06")),
)
_BASIS = (
    Column(
        "basis",
        "text",
        marked(
            "the weakest thing that the money rests on: published, stated, price_list, "
            "assumed, example, charged or unknown"
        ),
    ),
)
_AS_READ = (
    Column("event", "text", marked("as in a history: call, topup, switch...")),
    Column("number", "text", marked("the number that the row named")),
    Column("id", "text", marked("the source's own")),
    Column("reference", "text", marked("the ledger's own, which `explain` and `void` take")),
    Column("item", "text", marked("the plan, option, melody or kind of charge")),
    Column("amount", "KM", marked("as in a history")),
    Column("charged", "KM", marked("what the operator took for it")),
    Column("to_number", "text", marked("a history's `to`")),
    Column("from_number", "text", marked("a history's `from`")),
    Column("to_tariff", "text", marked("the tariff that an activate, open or switch names")),
    Column("direction", "text", marked("out or in")),
    Column("duration", "integer", marked("seconds")),
    Column("count", "integer", marked("messages")),
    Column("volume", "integer", marked("bytes")),
    Column("roaming", "text", marked("a country code, or yes")),
    Column("received", "time", marked("when a late record reached the operator")),
    Column("granted", "integer", marked("1 if the operator carried the order out regardless")),
    Column("text", "text", marked("a USSD code or an mTON command")),
    Column("note", "text", marked("as in a history")),
    Column("other", "text", marked("its remaining columns, as JSON")),
    Column("file", "text", marked("where it was read")),
    Column("row", "integer", marked("its row there")),
    Column("recorded", "time", marked("when the ledger took it")),
)

TABLES = (
    Table(
        "facts",
        marked("What happened, as the replay took it. Voided facts are in `set_aside`."),
        (
            *_LINE,
            Column("step", "integer", marked("its place among the line's facts and outcomes")),
            *_WHEN,
            Column("tariff", "text", marked("the line's tariff then")),
            Column("network", "text", marked("where a call or message went, as it was rated")),
            Column(
                "cost",
                "KM",
                marked("what the fact itself cost by the terms; NULL if that is not known"),
            ),
            *_BASIS,
            *_AS_READ,
        ),
    ),
    Table(
        "outcomes",
        marked("What the terms made of the facts and of time passing."),
        (
            *_LINE,
            Column("step", "integer", marked("its place among the line's facts and outcomes")),
            Column("at", "time", marked("when it happened")),
            Column(
                "month",
                "text",
                marked("the month of `at`; for a bill and its charges, the month billed"),
            ),
            Column("tariff", "text", marked("the line's tariff then")),
            Column("event", "text", marked("charge, renewed, lapsed, refusal, finding, bill...")),
            Column("kind", "text", marked("of a charge, refusal, finding or notice")),
            Column("item", "text", marked("the plan, option, melody, period or missing price")),
            Column(
                "amount", "KM", marked("add it up for one `event` only: a bill repeats its charges")
            ),
            Column("counted", "KM", marked("the part that goes toward a minimum spend")),
            Column("balance", "KM", marked("the line's, after it")),
            Column("clause", "text", marked("as `tefter terms` names it")),
            Column("cause", "text", marked("the `reference` of the nearest fact behind it")),
            Column("booked", "integer", marked("1 if `close` has booked it")),
            Column("details", "text", marked("its other figures, as JSON")),
            *_BASIS,
        ),
    ),
    Table(
        "bills",
        marked("A postpaid line's bills, by the terms."),
        (
            *_LINE,
            Column("month", "text", marked("the month billed")),
            Column("at", "time", marked("when it was issued")),
            Column("tariff", "text", marked("the line's tariff then")),
            Column("total", "KM", marked("with VAT; too low if `complete` is 0")),
            Column("vat", "KM", marked("17/117 of the total")),
            Column("paid", "KM", marked("payments settle the oldest bill first")),
            Column("owed", "KM", marked("total less paid")),
            Column("minimum", "KM", marked("the month's minimum spend, prorated")),
            Column("counted", "KM", marked("the spend that went toward it")),
            Column("partial", "integer", marked("1 if the records begin after the 1st")),
            Column("complete", "integer", marked("0 if a price was missing")),
            *_BASIS,
        ),
    ),
    Table(
        "lines",
        marked("Each line's state, as `replay` gives it."),
        (
            *_LINE,
            Column("at", "time", marked("the moment of this state: its last fact, or --at")),
            Column("tariff", "text", marked("NULL before its first activate or open")),
            Column("operator", "text", marked("mtel, eronet, novotel or bh")),
            Column("holder", "text", marked("as last recorded")),
            Column("status", "text", marked("active, suspended or terminated")),
            Column(
                "balance", "KM", marked("negative if owed; NULL if the opening balance is unknown")
            ),
            Column("money_in", "KM", marked("opening balances, top-ups, payments and credits")),
            Column("charges", "KM", marked("all of them, billed or not")),
            Column("unbilled", "KM", marked("the running month's charges")),
            Column("plan", "text", marked("Dopuna's")),
            Column("plan_state", "text", marked("active or lapsed")),
            Column("plan_until", "time", marked("when its days end")),
            Column("commitment_ends", "text", marked("the first day free of it, as 2027-03-01")),
            Column("exit_fee", "KM", marked("the penalty and the unbilled instalments")),
            Column("limit_level", "text", marked("base, 1_ZL, 2_ZL, 3_ZL or new_line")),
            Column("limit_amount", "KM", marked("NULL if the level has none")),
            Column("limit_spend", "KM", marked("what counts toward it")),
            Column("mton", "text", marked("on, grace or off")),
            Column("findings", "integer", marked("how many")),
            Column("former_numbers", "text", marked("with spaces between")),
            Column("missing", "text", marked("the prices that it lacks, with spaces between")),
            Column(
                "complete",
                "integer",
                marked("0 if a price, the start or the opening balance is unknown"),
            ),
            *_BASIS,
        ),
    ),
    Table(
        "differences",
        marked("Where the operator's figures part from the terms, as `reconcile` gives them."),
        (
            *_LINE,
            Column("at", "time", marked("of the claim")),
            Column("month", "text", marked("the month of `at`; for a bill, the month billed")),
            Column("tariff", "text", marked("the line's tariff then")),
            Column("event", "text", marked("of the claim: call, renewal, balance, billed...")),
            Column("kind", "text", marked("the likely cause, in a word")),
            Column("cause", "text", marked("the same, in a sentence")),
            Column("claimed", "KM", marked("the operator's figure")),
            Column("due", "KM", marked("the figure by the terms")),
            Column("difference", "KM", marked("positive when it is against the subscriber")),
            Column("clause", "text", marked("as `tefter terms` names it")),
            Column("removed_by", "text", marked("a reading under which it is no difference")),
            Column(
                "put_right",
                "time",
                marked("when a credit, balance or bill shows that it no longer stands"),
            ),
            Column("reference", "text", marked("of the claim")),
            Column("source", "text", marked("its file and row")),
            *_BASIS,
        ),
    ),
    Table(
        "set_aside",
        marked("Facts that the ledger holds and the replay leaves out."),
        (
            *_LINE,
            *_WHEN,
            Column(
                "why",
                "text",
                marked("voided; void, for the void itself; or superseded by another record of it"),
            ),
            *_AS_READ,
        ),
    ),
    Table(
        "complaints",
        marked("The register, as `complaint list --all` gives it."),
        (
            Column("line", "text", marked("the line's number when the complaint was received")),
            Column("id", "text", marked("which a credit's `ref` names")),
            Column("received", "text", marked("the day, as 2026-09-10")),
            Column("due", "text", marked("the last day for the answer")),
            Column("answered", "text", marked("the day of the last answer")),
            Column("status", "text", marked("open, answered or settled")),
            Column("overdue", "integer", marked("1 if it is open after its last day")),
            Column("owed", "KM", marked("NULL if no figure could be checked")),
            Column(
                "current", "integer", marked("0 if the line has changed since `owed` was found")
            ),
            Column("received_by", "text", marked("as given with --by")),
            Column("answered_by", "text", marked("as given with --by")),
            Column("note", "text", marked("what the subscriber said")),
        ),
    ),
    Table(
        "complaint_points",
        marked("What each answer to a complaint upheld and rejected."),
        (
            Column("line", "text", marked("the line's number when the complaint was received")),
            Column("complaint", "text", marked("the complaint's `id`")),
            Column("answered", "text", marked("the day of that answer")),
            Column("decision", "text", marked("upheld or rejected")),
            Column("kind", "text", marked("of difference, contestable point or question")),
            Column("at", "time", marked("when the point begins")),
            Column("amount", "KM", marked("NULL if no money hangs on it")),
            Column("clause", "text", marked("as `tefter terms` names it")),
            Column("proved", "integer", marked("1 if the terms decide it, and not the officer")),
            Column("decided_by", "text", marked("as given with --by")),
            Column("why", "text", marked("as given with --why")),
        ),
    ),
)
