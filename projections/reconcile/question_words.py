"""Each question as a sentence of evidence, a sentence of what to ask, and rows to import."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from domain.calendar import Instant, local
from domain.events import facts
from domain.events.facts import PRESUMED
from domain.money import to_km
from domain.replay import Run
from domain.translation import marked, tr, tr_count
from projections.columns import Value, fact_columns
from projections.reconcile.explain.questions import OpenQuestion
from projections.reconcile.reconciliation import Question
from projections.wording import Language
from projections.wording.labels import NETWORKS

_SOURCES_NAMED = 5
# By kind: what to ask. A name after a colon is a variant, for a question with that value.
ASKS = {
    "running_plan": marked(
        "Was {item} running on {day}? The operator can confirm it, and so can its SMS about the "
        "plan."
    ),
    "running_plan:lapsed": marked(
        "Had {item} lapsed before {day}, and was it waiting for a top-up? The operator can "
        "confirm it."
    ),
    "running_plan:ended": marked(
        "Had the earlier plan ended by {day}, or does the listing call a renewal an activation? "
        "Ask the operator for the plan's orders and renewals."
    ),
    "running_plan:is_guess": marked(
        "Was a plan, perhaps {item}, running on {day}? Ask the operator for the plan's orders and "
        "renewals."
    ),
    "running_plan:is_stated": marked(
        "Was part of {item} already used on {day}? Ask the operator for the records since its "
        "last renewal."
    ),
    "running_option": marked("Was {item} on by {day}? Ask the operator when it was switched on."),
    "running_option:discount": marked(
        "Does a contract give a discount of {discount} a month? See the contract, or ask for a "
        "copy."
    ),
    "running_option:instalment": marked(
        "Is a device being paid off at {instalment} a month? See the contract, or ask for a copy."
    ),
    "limit_level": marked(
        "Was the line's limit at level {level} on {day}? Ask the operator when the base limit was "
        "switched off."
    ),
    "missing_topup": marked(
        "Was at least {paid} paid in that the records leave out, the first of it by {day}? Check "
        "the receipts, or ask the operator for all top-ups and payments."
    ),
    "unlisted_usage": marked(
        "Did free usage that is not listed use up the allowance by {day}? Ask the operator for a "
        "listing with the free records, or check the phone's log."
    ),
    "unlisted_usage:before_records": marked(
        "Was part of the month's allowance used before the records begin? Ask the operator for "
        "the whole month."
    ),
    "favourite": marked(
        "Is {to} the line's favourite number, which is called at a lower price? The operator can "
        "confirm it."
    ),
    "favourite:charge": marked(
        "Had the favourite number been changed before {day}? Ask the operator for its earlier "
        "entries."
    ),
    "favourite:in_minimum": marked(
        "Were some of the calls to the favourite number, which do not count toward the minimum "
        "spend? The operator's itemised listing would settle it."
    ),
    "network_fee": marked(
        "Did the operator take its network fee? Prepaid lines pay 1.00 KM every 30 days, and these "
        "records list none. Ask the operator for a listing with its fees."
    ),
    "ported_number": marked(
        "Has {to} moved to another network, such as {network}? Ask its owner or the operator."
    ),
    "unlisted_period": marked(
        "Was there usage from {first} to {last} that the records leave out? The operator's "
        "itemised listing of those days would settle it."
    ),
    "unknown_subsidy": marked(
        "Did the contract give a device subsidy or a discount? Without one there is no penalty, "
        "and with a subsidy it is no more than that. The contract would settle it."
    ),
    "unknown_subsidy:no_contract": marked(
        "Was a contract with a device subsidy or a discount still running on {day}? The contract "
        "would settle it. Ask the operator for a copy, and for how it worked out the penalty."
    ),
    "unknown_subsidy:no_end": marked(
        "Was the contract ended early, by {day}? The records show no termination. Ask the operator "
        "for the request, and for how it worked out the penalty."
    ),
    "unknown_subsidy:idle": marked(
        "Was the recorded contract running on {day}? It is dated before the line's start, or while "
        "another ran, so it had no effect. If it ran, record it at the start with since=DAY, or "
        "with granted=yes."
    ),
    "unusual_price": marked(
        "Does a price list allow these charges, which are above the operator's own usual price? "
        "Ask it for the price list of that time."
    ),
    "assumed_price": marked(
        "Does the tariff really cost this much with no plan? We only assume its prices, and the "
        "operator steadily charges more. Ask it for the tariff's price list."
    ),
}
# By a question's key, or else its kind: the paper that would settle it.
_PAPERS = {
    "running_plan": "orders",
    "running_option": "orders",
    "running_option:commitment": "contract",
    "limit_level": "limit",
    "missing_topup": "payments",
    "unlisted_usage": "listing",
    "unlisted_period": "listing",
    "unknown_subsidy": "contract",
    "favourite": "favourite",
    "ported_number": "network",
    "network_fee": "listing",
    "unusual_price": "price_list",
    "assumed_price": "price_list",
}


def question(asked: OpenQuestion, replayed: Run, words: Language) -> Question:
    unknown, claims, timeline = asked.unknown, asked.claims, replayed.timeline
    kind, values, at = str(unknown.kind), dict(unknown.values), unknown.at or asked.stakes[0].at
    said = {name: _said(name, value, words) for name, value in values.items()}
    variants = (f"{kind}:{name}" for name in values if values[name])
    ask = next((ASKS[each] for each in variants if each in ASKS), ASKS[kind])
    first = claims[:_SOURCES_NAMED]
    return Question(
        line=replayed.line.number,
        kind=kind,
        amount=to_km(asked.amount),
        ask=words.say(ask, day=words.day(local(at)), **said),
        facts=tuple(_row(fact, timeline.facts[0].at) for fact in unknown.rows),
        evidence=_evidence(asked, words) if claims else "",
        at=local(at),
        claims=len(claims),
        sources=tuple(each.source for each in first),
        references=tuple(filter(None, (timeline.reference_of(each.seq) for each in first))),
        clause=unknown.clause,
        values=values,
        key=unknown.key,
        paper=_PAPERS.get(unknown.key, _PAPERS[kind]),
        needs=unknown.needs,
    )


def _row(fact: facts.Fact, records_begin: Instant) -> dict[str, Value]:
    if isinstance(fact, facts.Usage) and fact.file == PRESUMED and fact.at == records_begin:
        fact = replace(fact, at=fact.at - 1)  # so that it comes first once it is imported
    return {**fact_columns(fact), "note": fact.note or "presumed"}


def _said(name: str, value: Value, words: Language) -> str:
    if name in ("discount", "instalment", "paid"):
        return words.money(Decimal(str(value)))
    if isinstance(value, date):
        return words.day(value)
    if name == "to":
        return words.number(str(value))
    return words.term(NETWORKS, str(value)) if name == "network" else words.title(str(value))


def _evidence(asked: OpenQuestion, words: Language) -> str:
    figures = words.listing(_counted(asked.claims))
    if asked.is_presumed:
        return tr("That would explain {figures}.", figures=figures)
    return tr("It concerns {figures}.", figures=figures)


def _counted(claims: list[facts.Fact]) -> Iterator[str]:
    def count(*kinds: type[facts.Fact]) -> int:
        return sum(isinstance(each, kinds) for each in claims)

    renewals, usage = count(facts.RenewalClaimed), count(facts.Usage)
    balances, bills = count(facts.BalanceClaimed, facts.Opened), count(facts.BillClaimed)
    if renewals:
        yield tr_count("{count:,} renewal", "{count:,} renewals", renewals)
    if usage:
        yield tr_count("{count:,} usage record", "{count:,} usage records", usage)
    if balances:
        yield tr_count("{count:,} balance", "{count:,} balances", balances)
    if bills:
        yield tr_count("{count:,} bill", "{count:,} bills", bills)
    if orders := len(claims) - renewals - usage - balances - bills:
        yield tr_count("{count:,} order", "{count:,} orders", orders)
