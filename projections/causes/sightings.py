"""Each figure of a sampled line, beside the working of what the rules give for it."""

from collections.abc import Iterator, Set
from typing import NamedTuple

from domain.calendar import Instant, day_of
from domain.events import facts
from domain.events.enums import Basis, Event
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Proration, Rating, Working
from domain.events.price import UNLISTED, Price
from domain.events.trace import Trace
from domain.line.allowances import Allowance
from domain.line.timeline import Timeline
from domain.line.usual_prices import precision_of, sizes_of
from domain.money import Money
from domain.prices.edits import SECTIONS, TABLES, UNITS
from domain.prices.numbering import HOME
from domain.prices.pricelist import Path
from domain.prices.schema import NO_PLAN
from domain.replay import expect_renewals, in_order
from domain.rules import Rules
from projections.causes.charges import ChargedLine, Grant, Timed, claim_on
from projections.causes.mismatches import excess_of, is_alike
from projections.causes.scoping import Place
from projections.inference.observing import COUNTRY_CODE
from projections.inference.price_names import place_of
from projections.inference.rates import Observation

_KEYS = {unit: key for key, unit in UNITS.items()}


class Given(NamedTuple):
    """One allowance, from when it was given to its end."""

    line: int
    holder: Path
    key: Path
    until: Instant
    size: int
    covers: tuple[str, ...]
    grant: Grant
    is_paid_inside: bool  # so a listing that leaves out free usage still has all that spent it


class Use(NamedTuple):
    """A usage record with the operator's figure."""

    place: Place
    record: facts.Usage
    seen: Observation
    due: Money
    rating: Rating
    covering: tuple[Given, ...]  # the allowances that take such a record, spent or not
    others: tuple[Given, ...]  # those of its unit that do not
    plan: str | None  # that was running, unless the record is of roaming

    @property
    def agrees(self) -> bool:
        return is_alike(self.record, self.seen.charged, self.due)


class Purchase(NamedTuple):
    """A figure that holds one flat price: of a plan, say, or the fee on a bill."""

    place: Place
    key: Path
    price: Price
    excess: Money  # of the figure over what is due
    spent: Money  # what went toward the price, if it is a minimum
    clause: str | None


class Sighted(NamedTuple):
    uses: list[Use]
    purchases: list[Purchase]
    timeline: Timeline
    clauses: dict[str, str | None]  # by the name of a flat price, or of what is renewed


class _TraceOf(Trace):
    """It lists the records of some services only."""

    def __init__(self, services: Set[type[Fact]]) -> None:
        super().__init__()
        self._services = services

    def leaves_out(
        self, record: facts.Usage, cost: Money = 0, counted: Money = 0, basis: Basis | None = None
    ) -> bool:
        return type(record) not in self._services


def sighted(
    number: int, timeline: Timeline, rules: Rules, end: Instant, services: Set[type[Fact]]
) -> Sighted:
    """Only the usage of the `services` is looked at."""
    trace = _TraceOf(services)
    line = ChargedLine.before(timeline, rules, trace)
    expect_renewals(line, timeline)
    uses = []
    for fact in in_order(line, timeline, end):
        line.apply((fact,))
        if (rating := trace.ratings.get(fact.seq)) and _shows_a_rule(fact, rating):
            assert isinstance(fact, facts.Usage)
            uses.append(_use(number, line, fact, rating))
    line.advance(end)
    clauses = dict(filter(None, map(_cited, trace.outcomes)))
    return Sighted(uses, list(_purchases(number, line, timeline, clauses)), timeline, clauses)


def _cited(outcome: Outcome) -> tuple[str, str | None] | None:
    if isinstance(outcome.working, Price):
        return outcome.working.name, outcome.clause
    if isinstance(outcome.working, Proration):
        return outcome.working.shares[0].price.name, outcome.clause
    return (outcome.item or "", outcome.clause) if outcome.event == Event.RENEWED else None


def _shows_a_rule(fact: Fact, rating: Rating) -> bool:
    if fact.charged is None or fact.charged < 0 or fact.seq < 0 or rating.price is None:
        return False
    return not (
        getattr(fact, "received", None)
        or getattr(fact, "text", None)
        or getattr(fact, "daily_sum", False)
    )


def _use(number: int, line: ChargedLine, record: facts.Usage, rating: Rating) -> Use:
    day, to = day_of(record.at), getattr(record, "to", None)
    keys = line.edition.destination(to, getattr(record, "network", None)).keys
    network = rating.network or ""
    plan, is_at_home = _running_plan(line), line.terms.has_plans and not record.roaming
    holder = "tariffs", line.tariff.name, *[NO_PLAN] * (is_at_home and plan is None)
    place = Place(number, day, holder, network, _prefix(record, network, keys), to or day)
    seen = Observation(day, *sizes_of(record), record.charged or 0, precision_of(record))
    covering: list[Given] = []
    others: list[Given] = []
    for each in _open_to(line, record, rating.unit):
        is_covered = each.unit == "kb" or not each.covers.isdisjoint(keys)
        (covering if is_covered else others).append(_given(number, line, each))
    due = line.amounts.get(record.seq, 0)
    plan = plan if is_at_home else None
    return Use(place, record, seen, due, rating, tuple(covering), tuple(others), plan)


def _running_plan(line: ChargedLine) -> str | None:
    plan = line.terms.running_plan()
    return None if plan is None or plan.lapsed else plan.name


def _open_to(line: ChargedLine, record: facts.Usage, unit: str) -> Iterator[Allowance]:
    """Yield the allowances that would take a record, if its destination were theirs."""
    for each in () if record.roaming else line.allowances:
        if each.unit == unit and (not each.conditional or line.terms.admits(line, each, record)):
            yield each


def _prefix(record: facts.Usage, network: str, keys: tuple[str, ...]) -> str:
    """A record that names its network is priced by that, and not by its digits."""
    to = getattr(record, "to", None) or ""
    if not network or getattr(record, "network", None) or not to.lstrip("+").isdecimal():
        return network
    if keys[0] != network:
        return keys[0]
    if to.startswith(HOME):
        return to[: len(HOME) + 2]
    return f"+{COUNTRY_CODE.findall(to[1:])[0]}" if to.startswith("+") else to


def _given(number: int, line: ChargedLine, allowance: Allowance) -> Given:
    origin, source, key = allowance.origin, allowance.source, _KEYS[allowance.unit]
    return Given(
        number,
        (SECTIONS.get(origin, "tariffs"), source),
        (TABLES[origin], key) if origin in TABLES else (key,),
        allowance.until,
        allowance.size,
        tuple(sorted(allowance.covers)),
        line.grants[source, allowance.until],
        allowance.conditional,
    )


def _purchases(
    number: int, line: ChargedLine, timeline: Timeline, clauses: dict[str, str | None]
) -> Iterator[Purchase]:
    for key, workings in line.workings.items():
        claim = claim_on(key, timeline) if isinstance(key, Timed) else timeline.by_seq[key]
        if claim is None or (excess := excess_of(claim, line.amounts[key], line, timeline)) is None:
            continue
        for price, spent in filter(None, map(_flat_price, workings)):
            holder, path = place_of(price.name, line.rules.prices)
            at = key.at - key.is_billed if isinstance(key, Timed) else claim.at
            place = Place(number, day_of(at), holder, party=claim.seq)
            yield Purchase(place, path, price, excess, spent, clauses.get(price.name))


def _flat_price(working: Working) -> tuple[Price, Money] | None:
    """Return the price, and for a monthly one what was spent toward it."""
    if isinstance(working, Proration):
        share, *more = working.shares
        is_whole = not more and share.days == share.of and share.price.basis not in UNLISTED
        return (share.price, working.counted or 0) if is_whole else None
    if isinstance(working, Price) and working.basis not in (*UNLISTED, Basis.STATED):
        return working, 0
    return None
