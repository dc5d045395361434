"""A postpaid line replayed with the purchases that the operator's own spend let through.

An operator that charges too much reaches a spending limit early, and then refuses an option that
the terms would sell. That is one fault, and not also an option that was never charged for.
"""

from collections import defaultdict
from copy import copy

from msgspec.structs import replace

from domain import facts
from domain.facts import Fact
from domain.money import Money
from domain.replay import Run, run
from domain.timeline import Timeline
from projections.reconcile.books import Books, Fault

_PURCHASES = facts.OptionOrdered | facts.UssdDialled


def with_operators_spend(books: Books, faults: list[Fault]) -> tuple[Run, Fact] | None:
    """The replay, and the first purchase that went the other way. None if none did."""
    disputed = [fault.claim for fault in faults if isinstance(fault.claim, _PURCHASES)]
    if not disputed:
        return None
    timeline, until = books.run.timeline, books.run.line.now
    theirs = run(_with_facts(timeline, _with_faults_charged(timeline, faults)), books.rules, until)
    barred, barred_by_terms = _barred(theirs), _barred(books.run)
    refused = {o.seq for o in disputed if not o.charged and o.seq in barred - barred_by_terms}
    sold = {o.seq for o in disputed if o.charged and o.seq in barred_by_terms - barred}
    first = next((order for order in disputed if order.seq in refused or order.seq in sold), None)
    if first is None:
        return None
    kept = (fact for fact in timeline.facts if fact.seq not in refused)
    decided = [replace(fact, granted=True) if fact.seq in sold else fact for fact in kept]
    return run(_with_facts(timeline, decided), books.rules, until), first


def _with_faults_charged(timeline: Timeline, faults: list[Fault]) -> list[Fact]:
    extra: defaultdict[int, Money] = defaultdict(int)
    for fault in faults:
        if fault.claim and not isinstance(fault.claim, facts.BillClaimed | _PURCHASES):
            extra[fault.claim.seq] += fault.amount
    charged = []
    for fact in timeline.facts:
        charged.append(fact)
        if amount := extra.get(fact.seq):
            charged.append(facts.Charged(at=fact.at, line=fact.line, seq=-1, amount=amount))
    return charged


def _with_facts(timeline: Timeline, ordered: list[Fact]) -> Timeline:
    changed = copy(timeline)
    changed.facts = ordered
    return changed


def _barred(replayed: Run) -> set[int]:
    refusals = (each for each in replayed.trace.outcomes if each.event == "refusal")
    return {refusal.causes[0] for refusal in refusals if refusal.kind == "suspended"}
