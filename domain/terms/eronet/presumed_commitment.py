"""A commitment signed before the records begin, which each bill shows by the same amount."""

from collections import Counter
from collections.abc import Iterator

from domain.calendar import day_of, first_day, month_of, months_between, start_of
from domain.events import facts
from domain.events.enums import Presumed, Topic
from domain.line.terms_interface import terms_named
from domain.terms.shared.presuming.clues import Clues, Presumption

_ABOUT = "commitment"
_LONGEST_TERM = 24


def propose(clues: Clues) -> Iterator[Presumption]:
    is_open = clues.begins_mid_life and not clues.has_presumed(Presumed.RUNNING_OPTION, _ABOUT)
    if not is_open or any(
        each.since or each.at == clues.start.at for each in clues.of(facts.Committed)
    ):
        return
    gaps = {claim.period: claimed - due for claim, claimed, due in clues.wrong(facts.BillClaimed)}
    signed = month_of(day_of(clues.start.at))[0]
    for gap, _ in Counter(gaps.values()).most_common(1):
        last = max(period for period, each in gaps.items() if each == gap)
        instalments = {
            "instalment": gap,
            "instalments": months_between(signed, first_day(last)) + 1,
        }
        terms = {"discount": -gap} if gap < 0 else instalments
        commit = clues.fact(
            facts.Committed,
            clues.start.at,
            months=_LONGEST_TERM,
            since=start_of(signed),
            granted=True,
            **terms,
        )
        clause = terms_named(clues.line.tariff.terms).clause(Topic.COMMIT)
        yield Presumption(Presumed.RUNNING_OPTION, _ABOUT, (commit,), clause=clause, values=terms)
