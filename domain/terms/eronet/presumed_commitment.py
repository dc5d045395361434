"""A commitment that the records lack, or its discount, which each bill shows by the same amount."""

from collections import Counter
from collections.abc import Iterator

from msgspec.structs import replace

from domain.calendar import Day, day_of, first_day, month_of, months_between, start_of
from domain.events import facts
from domain.events.enums import Presumed, Topic
from domain.line.terms_interface import terms_named
from domain.money import Money
from domain.terms.shared.presuming.clues import Clues, Presumption

_ABOUT = "commitment"
_LONGEST_TERM = 24


def propose(clues: Clues) -> Iterator[Presumption]:
    if clues.has_presumed(Presumed.RUNNING_OPTION, _ABOUT):
        return
    gaps = {claim.period: claimed - due for claim, claimed, due in clues.wrong(facts.BillClaimed)}
    for gap, _ in Counter(gaps.values()).most_common(1):
        last = max(period for period, each in gaps.items() if each == gap)
        yield from _discount_of_a_listed_one(clues, -gap)
        yield from _signed_earlier(clues, gap, first_day(last))


def _discount_of_a_listed_one(clues: Clues, discount: Money) -> Iterator[Presumption]:
    """A contract may be listed without what it gave."""
    for commit in clues.of(facts.Committed)[-1:]:
        if discount > 0 and commit.subsidy is None and commit.discount is None:
            amended = (replace(commit, discount=discount),)
            values, clause = {"discount": discount}, _clause(clues)
            yield Presumption(Presumed.RUNNING_OPTION, _ABOUT, (), amended, clause, values=values)


def _signed_earlier(clues: Clues, gap: Money, last_month: Day) -> Iterator[Presumption]:
    start = clues.start.at
    is_listed = any(each.since or each.at == start for each in clues.of(facts.Committed))
    if is_listed or not clues.begins_mid_life:
        return
    signed = month_of(day_of(start))[0]
    instalments = {"instalment": gap, "instalments": months_between(signed, last_month) + 1}
    terms = {"discount": -gap} if gap < 0 else instalments
    commit = clues.fact(
        facts.Committed, start, months=_LONGEST_TERM, since=start_of(signed), granted=True, **terms
    )
    clause = _clause(clues)
    yield Presumption(Presumed.RUNNING_OPTION, _ABOUT, (commit,), clause=clause, values=terms)


def _clause(clues: Clues) -> str | None:
    return terms_named(clues.line.tariff.terms).clause(Topic.COMMIT)
