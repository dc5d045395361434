"""A line's state as text."""

from collections.abc import Iterator
from decimal import Decimal

from cli.output import Output, figure, km, shown
from projections.summary import AllowanceLeft, CommitmentState, LineSummary

_BILLS_SHOWN = 12


def print_summary(out: Output, line: LineSummary) -> None:
    title = [line.line, line.tariff, line.status or "not yet opened", line.holder]
    out.line("  ".join(filter(None, title)), bold=True)
    out.pairs(
        [
            ("As of", line.at),
            ("Earlier", ", ".join(line.former_numbers) or None),
            ("Suspended", ", ".join(line.suspended_for) or None),
            *_money(line),
            ("Plan", _plan(line)),
            ("Left", _left(line.left)),
            ("Limit", _limit(line)),
            *(_commitment(line, line.commitment) if line.commitment else ()),
            ("Instalments", line.instalments_left and f"{km(line.instalments_left)} still to bill"),
            *_mton(line),
            ("Findings", counted(line.findings)),
            ("Refused", counted(line.refusals)),
        ]
    )
    _print_bills(out, line)


def counted(counts: dict[str, int]) -> str | None:
    return ", ".join(f"{kind} ({count})" for kind, count in sorted(counts.items())) or None


def _money(line: LineSummary) -> Iterator[tuple[str, str | None]]:
    if line.status is None:
        yield "Balance", "unknown"
        return
    if not line.balance_known:
        yield "Balance", f"unknown; it has changed by {km(line.balance)} since the first record"
    else:
        yield "Balance", km(line.balance) + ("" if line.complete else " (incomplete: see below)")
    yield "Money in", km(line.money_in)
    kinds = ", ".join(f"{kind} {figure(amount)}" for kind, amount in line.charges.items())
    yield "Charged", km(sum(line.charges.values(), Decimal())) + (f": {kinds}" if kinds else "")
    yield "Unbilled", None if line.unbilled is None else f"{km(line.unbilled)} so far this month"


def _plan(line: LineSummary) -> str | None:
    if line.plan is None:
        return None
    state = "until" if line.plan.state == "active" else "lapsed for want of funds on"
    return f"{line.plan.name}, {state} {shown(line.plan.until)}"


def _left(left: AllowanceLeft) -> str | None:
    minutes, seconds = divmod(left.seconds, 60)
    parts = [
        left.seconds and f"{minutes:,} min" + (f" {seconds} s" if seconds else ""),
        left.sms and f"{left.sms:,} SMS",
        left.kb and (f"{left.kb // 1024:,} MB" if left.kb >= 1024 else f"{left.kb} KB"),
    ]
    return ", ".join(part for part in parts if part) or None


def _limit(line: LineSummary) -> str | None:
    if line.limit is None:
        return None
    amount = "no limit" if line.limit.amount is None else f"a limit of {km(line.limit.amount)}"
    return f"{km(line.limit.spend)} spent this month, with {amount} (level {line.limit.level})"


def _commitment(line: LineSummary, terms: CommitmentState) -> Iterator[tuple[str, str]]:
    moves = "".join(
        f"; moved {(last - first).days + 1} days by the suspension of {first} to {last}"
        for first, last in terms.extended_by
    )
    yield "Commitment", f"{terms.months} months from {terms.signed}, free from {terms.ends}{moves}"
    remaining = "unknown" if terms.remaining_minimums is None else km(terms.remaining_minimums)
    if terms.subsidy:
        why = f"the lesser of the subsidy ({km(terms.subsidy)}) and the remaining minimums"
    elif terms.discount:
        why = "the remaining minimums, without the discount"
    else:
        why, remaining = "no penalty, as there was no subsidy or discount", ""
    why += f" ({remaining})" if remaining else ""
    why += f", plus instalments of {km(line.instalments_left)}" if line.instalments_left else ""
    yield (
        "To leave",
        f"{'unknown' if terms.exit_fee is None else km(terms.exit_fee)} that day: {why}",
    )


def _mton(line: LineSummary) -> Iterator[tuple[str, str | None]]:
    if (mton := line.mton) and (mton.state != "off" or mton.album):
        state = "on, with a fee unpaid (grace)" if mton.state == "grace" else mton.state
        yield "mTON", state + (f", next fee {shown(mton.next_fee)}" if mton.next_fee else "")
        album = (f"{code} until {until:%Y-%m-%d}" for code, until in mton.album.items())
        yield "Album", ", ".join(album) or None


def _print_bills(out: Output, line: LineSummary) -> None:
    if not line.bills:
        return
    out.line()
    rows = (
        (
            bill.period,
            *map(figure, (bill.total, bill.vat, bill.paid, bill.total - bill.paid)),
            ", ".join(["incomplete"] * (not bill.complete) + ["part of the month"] * bill.partial),
        )
        for bill in line.bills[-_BILLS_SHOWN:]
    )
    money = ("Total", "VAT", "Paid", "Owed")
    out.table(("Bill", *money, ""), rows, right=money, indent="  ")
    if earlier := len(line.bills[:-_BILLS_SHOWN]):
        out.line(f"  and {earlier} earlier; see `tefter bill --period`", dim=True)
