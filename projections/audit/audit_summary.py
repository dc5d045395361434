"""An audit's totals in words, for the terminal, the workbook and the page alike."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from domain.calendar import local
from domain.events.enums import Basis
from domain.translation import is_message, marked, tr, tr_count
from projections.audit.audit_result import Audit, MonthBefore, Share
from projections.audit.scope import Scope
from projections.caveats import NO_START, is_missing_price
from projections.verdict.kind_names import kind_name
from projections.verdict.line_verdict import reading_in_words
from projections.verdict.reservations import WEAK_BASES
from projections.wording import Language
from projections.wording.language import capital

# By the field of an Audit: its label, and what it means.
_TOTALS = {
    "owed": (marked("Owed"), marked("Overcharged, less refunds and what a minimum spend absorbed")),
    "overcharged": (marked("Overcharged"), marked("Taken above what the terms allow")),
    "certain": (
        marked("On the mildest reading"),
        marked("The least that any reading of the terms gives, on the same prices and assumptions"),
    ),
    "refunded": (marked("Refunded"), marked("Given back since")),
    "absorbed": (marked("Due anyway"), marked("A minimum spend would have taken it")),
    "in_question": (
        marked("In question"),
        marked("Right only if the records lack something; in no other total"),
    ),
    "contestable": (
        marked("Contestable"),
        marked("No figure is wrong, but it should not have happened; in no other total"),
    ),
    "undercharged": (marked("Undercharged"), marked("In the subscribers' favour; not set off")),
    "lines": (marked("Lines"), marked("All that were audited")),
    "flagged_count": (marked("Lines affected"), marked("Those with a difference or a finding")),
    "differences": (marked("Differences"), marked("Operator's figures that part from the terms")),
    "findings": (marked("Findings"), marked("Things that happened and should not have")),
}


class Total(NamedTuple):
    key: str
    label: str
    meaning: str
    value: Decimal | int
    before: Decimal | int | None  # in the month before, if there is one to compare with

    @property
    def change(self) -> Decimal | int | None:
        return None if self.before is None else self.value - self.before


def compared_month(audit: Audit) -> MonthBefore | None:
    """A month with no records is unknown, and must not be shown as a month with no faults."""
    return audit.month_before if audit.month_before and audit.month_before.lines else None


def totals(audit: Audit) -> dict[str, Total]:
    before = compared_month(audit)
    return {
        key: Total(key, tr(label), tr(meaning), getattr(audit, key), getattr(before, key, None))
        for key, (label, meaning) in _TOTALS.items()
    }


def headline(audit: Audit) -> str:
    if audit.flagged_count:
        return tr_count(
            "Differences or findings on {flagged:,} of {count:,} line.",
            "Differences or findings on {flagged:,} of {count:,} lines.",
            audit.lines,
            flagged=audit.flagged_count,
        )
    return tr_count(
        "No differences or findings on {count:,} line.",
        "No differences or findings on {count:,} lines.",
        audit.lines,
    )


def coverage(audit: Audit) -> str:
    if not audit.claims:
        return tr("Nothing could be checked: no figures of the operator's are on record.")
    return tr_count(
        "Checked {checked:,} of the operator's {count:,} figure.",
        "Checked {checked:,} of the operator's {count:,} figures.",
        audit.claims,
        checked=audit.checked,
    )


def error_rate(audit: Audit, words: Language) -> list[str]:
    """Return sentences on what share was wrong, and on what could not be checked."""
    rate = audit.error_rate
    if rate is None or not audit.checked:
        return []

    def shares(share: Share) -> dict[str, str]:
        return {name: percent(getattr(share, name), words) for name in ("records", "value")}

    said = [
        tr(
            "Error rate: {records} of the checked records were overcharged, by {value} of the "
            "{revenue} checked.",
            revenue=words.money(rate.revenue_checked),
            **shares(rate.overcharged),
        )
    ]
    if rate.undercharged.records:
        said.append(tr("{records} were undercharged, by {value}.", **shares(rate.undercharged)))
    if rate.unchecked.records:
        said.append(
            tr(
                "{records} of the operator's figures could not be checked, with {value} of all "
                "that it took.",
                **shares(rate.unchecked),
            )
        )
    return said


def percent(share: float | None, words: Language) -> str:
    """A small share keeps its digits, since a regulator's limit may be 0.002 %."""
    if share is None:
        return tr("an unknown share")
    digits = Decimal(f"{100 * share:.{2 if share >= 0.001 else 4}f}")
    return f"{words.figure(digits if digits else 0)} %"


def qualifications(audit: Audit, words: Language, *, names_options: bool) -> Iterator[str]:
    """Yield what weakens the totals."""
    for basis, sentence in WEAK_BASES.items():
        if amount := audit.overcharged_by_basis.get(Basis(basis)):
            yield tr(sentence, amount=words.money(amount))
    for reading, amount in audit.overcharged_by_reading.items():
        if names_options:
            yield tr(
                "{amount} of the overcharge falls away with --reading {reading}.",
                amount=words.money(amount),
                reading=reading,
            )
        else:
            yield tr(
                "{amount} of the overcharge falls away on another reading of the terms. {reading}",
                amount=words.money(amount),
                reading=other_reading(reading),
            )
    if audit.incomplete_lines:
        yield tr_count(
            "{count:,} line lacks a price, a tariff or an opening balance: see the notes.",
            "{count:,} lines lack a price, a tariff or an opening balance: see the notes.",
            audit.incomplete_lines,
        )
    if audit.other_tariff:
        yield tr(
            "Some lines fit another tariff than the one given, most often {tariff}.",
            tariff=words.title(audit.other_tariff),
        )
    if audit.month_before and not audit.month_before.lines:
        yield tr(
            "There are no records of the month before ({month}) to compare with.",
            month=words.month(audit.month_before.month),
        )


def other_reading(reading: str) -> str:
    point, answer = reading_in_words(reading)
    return f"{point} {capital(answer).rstrip('.')}."


def notes_for_a_reader(audit: Audit) -> list[str]:
    """Return the caveats, without the advice that is for someone at the command line."""
    return list(dict.fromkeys(map(_without_advice, audit.caveats)))


def _without_advice(caveat: str) -> str:
    if is_missing_price(caveat):
        return tr("Some prices are not known, and the totals leave those charges out.")
    if is_message(caveat, NO_START):
        return tr("The records do not give some lines' tariff, so those were not priced.")
    return caveat


def period_of_audit(scope: Scope, words: Language) -> str:
    if scope.months:
        return words.listing(map(words.month, sorted(scope.months)))
    first, last = scope.start, scope.end or scope.at
    if first is None and last is None:
        return tr("all records")
    since, until = (each is not None and words.day(local(each)) for each in (first, last))
    if since and until:
        return f"{since} – {until}"
    return tr("from {day} on", day=since) if since else tr("up to {day}", "period", day=until)


def filters(scope: Scope, words: Language) -> list[str]:
    """Return what the audit was narrowed to, apart from its period."""
    return [
        *sorted(kind_name(kind, words) for kind in scope.kinds),
        *sorted(map(words.short_clause, scope.clauses)),
        *sorted(map(words.title, scope.tariffs)),
    ]
