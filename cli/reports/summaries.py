"""A line's state as text."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from cli.terminal.output import Output, figure, km, shown
from domain.translation import marked, spoken, tr, tr_count
from projections.summary import AllowanceLeft, CommitmentState, LineSummary
from projections.wording.codes import code_in_words

_BILLS_SHOWN = 12


def print_summary(out: Output, line: LineSummary) -> None:
    title = [
        line.line,
        line.tariff,
        status_of(line),
        line.holder,
    ]
    out.line("  ".join(filter(None, title)), bold=True)
    out.pairs(state_of(line))
    _print_bills(out, line)


def status_of(line: LineSummary) -> str:
    return code_in_words(line.status) or tr("not yet opened")


def state_of(line: LineSummary, title: Callable[[str], str] = str) -> list[tuple[str, object]]:
    """Return each label with its value, which is empty where it does not apply."""
    return [
        (tr("As of"), line.at),
        (tr("Earlier", "numbers"), ", ".join(line.former_numbers) or None),
        (tr("Suspended", "why"), ", ".join(map(code_in_words, line.suspended_for)) or None),
        *_money(line),
        (tr("Plan"), _plan(line, title)),
        (tr("Left"), _left(line.left)),
        (tr("Limit"), _limit(line)),
        *(_commitment(line, line.commitment) if line.commitment else ()),
        (
            tr("Instalments"),
            line.instalments_left
            and tr("{instalments_left} still to bill", instalments_left=km(line.instalments_left)),
        ),
        *_mton(line),
        (tr("Findings"), counted(line.findings)),
        (tr("Refused"), counted(line.refusals)),
    ]


def counted(counts: dict[str, int]) -> str | None:
    return (
        ", ".join(f"{code_in_words(kind)} ({count})" for kind, count in sorted(counts.items()))
        or None
    )


def _money(line: LineSummary) -> Iterator[tuple[str, str | None]]:
    if line.status is None:
        yield tr("Balance"), tr("unknown")
        return
    if not line.balance_known:
        yield (
            tr("Balance"),
            tr(
                "unknown; it has changed by {balance} since the first record",
                balance=km(line.balance),
            ),
        )
    else:
        balance = km(line.balance)
        yield (
            tr("Balance"),
            balance if line.complete else tr("{balance} (incomplete: see below)", balance=balance),
        )
    yield tr("Money in"), km(line.money_in)
    kinds = ", ".join(
        f"{code_in_words(kind)} {figure(amount)}" for kind, amount in line.charges.items()
    )
    yield tr("Charged"), km(sum(line.charges.values(), Decimal())) + (f": {kinds}" if kinds else "")
    yield (
        tr("Unbilled"),
        None
        if line.unbilled is None
        else tr("{unbilled} so far this month", unbilled=km(line.unbilled)),
    )


def _plan(line: LineSummary, title: Callable[[str], str]) -> str | None:
    if line.plan is None:
        return None
    state = (
        marked("{plan}, until {until}")
        if line.plan.state == "active"
        else marked("{plan}, lapsed for want of funds on {until}")
    )
    return tr(state, plan=title(line.plan.name), until=shown(line.plan.until))


def _left(left: AllowanceLeft) -> str | None:
    minutes, seconds = divmod(left.seconds, 60)
    parts = [
        left.seconds and f"{minutes:,} min" + (f" {seconds} s" if seconds else ""),
        left.sms and f"{left.sms:,} SMS",
        left.kb and (f"{left.kb // 1024:,} MB" if left.kb >= 1024 else f"{left.kb} KB"),
    ]
    return ", ".join(spoken().number(part) for part in parts if part) or None


def _limit(line: LineSummary) -> str | None:
    if line.limit is None:
        return None
    spend, level = km(line.limit.spend), line.limit.level
    if line.limit.amount is None:
        return tr(
            "{spend} spent this month, with no limit (level {level})", spend=spend, level=level
        )
    limit = km(line.limit.amount)
    return tr(
        "{spend} spent this month, with a limit of {limit} (level {level})",
        spend=spend,
        limit=limit,
        level=level,
    )


def _commitment(line: LineSummary, terms: CommitmentState) -> Iterator[tuple[str, str]]:
    term = tr_count(
        "{count} month from {signed}, free from {ends}",
        "{count} months from {signed}, free from {ends}",
        terms.months,
        signed=terms.signed,
        ends=terms.ends,
    )
    moves = (
        tr_count(
            "moved {count} day by the suspension of {first} to {last}",
            "moved {count} days by the suspension of {first} to {last}",
            (last - first).days + 1,
            first=first,
            last=last,
        )
        for first, last in terms.extended_by
    )
    yield tr("Commitment"), spoken().punctuated("; ".join([term, *moves]))
    why = _penalty(terms)
    if line.instalments_left:
        why = tr(
            "{penalty}, plus instalments of {amount}", penalty=why, amount=km(line.instalments_left)
        )
    fee = tr("unknown") if terms.exit_fee is None else km(terms.exit_fee)
    yield tr("To leave"), tr("{fee} that day: {why}", fee=fee, why=why)


def _penalty(terms: CommitmentState) -> str:
    remaining = tr("unknown") if terms.remaining_minimums is None else km(terms.remaining_minimums)
    if terms.subsidy:
        return tr(
            "the lesser of the subsidy ({subsidy}) and the remaining minimums ({remaining})",
            subsidy=km(terms.subsidy),
            remaining=remaining,
        )
    if terms.discount:
        return tr("the remaining minimums, without the discount ({remaining})", remaining=remaining)
    if terms.subsidy is None and terms.discount is None:
        return tr("no penalty is counted, as the subsidy is not given")
    return tr("no penalty, as there was no subsidy or discount")


def _mton(line: LineSummary) -> Iterator[tuple[str, str | None]]:
    if (mton := line.mton) and (mton.state != "off" or mton.album):
        state = (
            tr("on, with a fee unpaid (grace)")
            if mton.state == "grace"
            else code_in_words(mton.state)
        )
        next_fee = shown(mton.next_fee)
        yield (
            "mTON",
            tr("{state}, next fee {next_fee}", state=state, next_fee=next_fee)
            if next_fee
            else state,
        )
        album = (
            tr("{code} until {until:%Y-%m-%d}", code=code, until=until)
            for code, until in mton.album.items()
        )
        yield tr("Album"), ", ".join(album) or None


def _print_bills(out: Output, line: LineSummary) -> None:
    if not line.bills:
        return
    out.line()
    rows = (
        (
            bill.period,
            *map(figure, (bill.total, bill.vat, bill.paid, bill.total - bill.paid)),
            ", ".join(
                [tr("incomplete")] * (not bill.complete) + [tr("part of the month")] * bill.partial
            ),
        )
        for bill in line.bills[-_BILLS_SHOWN:]
    )
    money = (tr("Total"), tr("VAT"), tr("Paid"), tr("Owed"))
    out.table((tr("Bill"), *money, ""), rows, right=money, indent="  ")
    if earlier := len(line.bills[:-_BILLS_SHOWN]):
        out.line(
            "  " + tr("and {earlier} earlier; see `tefter bill --period`", earlier=earlier),
            dim=True,
        )
