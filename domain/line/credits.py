"""Which credits are refunds."""

from collections.abc import Iterable

from domain.events.facts import Credited, Fact, MoneyIn, TakenBack, ToppedUp


def refunds_among(ordered: Iterable[Fact]) -> list[Credited]:
    """Return the credits that may give an overcharge back, and that no reversal has undone.

    One that says nothing of itself, and comes with a top-up, is that top-up's bonus.
    """
    money_in = [fact for fact in ordered if isinstance(fact, MoneyIn)]
    topped_up = {fact.at for fact in money_in if isinstance(fact, ToppedUp)}
    return [
        each
        for each in _not_taken_back(money_in)
        if isinstance(each, Credited) and each.item in ("refund", None)
        if each.item or each.ref or each.at not in topped_up
    ]


def _not_taken_back(money_in: list[MoneyIn]) -> list[MoneyIn]:
    """A reversal takes back the latest money in of its own amount, which may be a credit."""
    standing: list[MoneyIn] = []
    for fact in money_in:
        if not isinstance(fact, TakenBack):
            standing.append(fact)
        elif alike := [place for place, each in enumerate(standing) if each.amount == fact.amount]:
            del standing[alike[-1]]
    return standing
