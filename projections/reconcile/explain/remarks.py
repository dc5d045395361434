"""What is worth pointing out, though it is neither a difference nor a ground to contest."""

from collections.abc import Iterator

from domain.calendar import local
from domain.events import facts
from domain.line.allowances import stated_left
from domain.money import Money, plain_km
from domain.translation import marked
from projections.reconcile.comparison import Fault
from projections.reconcile.explain.explanation import Explanation
from projections.reconcile.replay.replay_index import ReplayIndex
from projections.reconcile.window import Window
from projections.wording import Language

_EXCESS = marked(
    "The refund of {amount} to {line} on {day} is {excess} more than these records show to be "
    "owed. It may be a slip, or be for something else."
)
_LESS_LEFT = marked(
    "The operator gives {stated} as left of {item} on {day}, where the records leave {left}. "
    "Later charges are held against the records."
)
_END_STAMPS = marked(
    "The figures fit if the listing gives the time at which each call ended, so it is read so. "
    "The times shown here are those at which the calls began.[ If the listing gives their "
    "start, {more} more was overcharged: the phone's log of calls can tell.]"
)
_ROUNDED_TO = {"seconds": 60, "sms": 1, "kb": 1024}


def remarks(
    indexed: ReplayIndex, explanation: Explanation, window: Window, words: Language
) -> Iterator[str]:
    if (others := explanation.if_stamped_at_start) is not None:
        more = _overcharged(window.of(others)) - _overcharged(window.of(explanation.faults))
        yield words.say(_END_STAMPS, more=words.money(plain_km(more)) if more > 0 else None)
    for credit, excess in explanation.excess_refunds:
        if window.holds(credit.at):
            yield words.say(
                _EXCESS,
                amount=words.money(plain_km(credit.amount)),
                line=words.number(credit.line),
                day=words.day(local(credit.at)),
                excess=words.money(plain_km(excess)),
            )
    for fact in indexed.beside_usage:
        if isinstance(fact, facts.Opened) and fact.seq > 0 and window.holds(fact.at):
            yield from _on_what_is_left(fact, indexed, words)


def _overcharged(faults: list[Fault]) -> Money:
    return sum(max(fault.amount, 0) for fault in faults)


def _on_what_is_left(opening: facts.Opened, indexed: ReplayIndex, words: Language) -> Iterator[str]:
    """A later `open` is a claim on a plan. It costs nothing until a record is charged for it."""
    left = indexed.entries[indexed.place[opening.seq]].left
    is_plan = opening.item in indexed.rules.prices.names("plans")
    for unit, stated in stated_left(opening).items() if is_plan else ():
        has_other_data = unit == "kb" and facts.OptionOrdered in indexed.run.timeline.kinds
        if stated is None or has_other_data or getattr(left, unit) - stated < _ROUNDED_TO[unit]:
            continue
        yield words.say(
            _LESS_LEFT,
            stated=words.quantity(unit, stated),
            item=words.title(opening.item or ""),
            day=words.day(local(opening.at)),
            left=words.quantity(unit, getattr(left, unit)),
        )
