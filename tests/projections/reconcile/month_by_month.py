"""Reconciling from each month's checkpoint, beside reconciling the whole history.

For the manual's figures: python -m tests.projections.reconcile.month_by_month 100 200
"""

import random
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec import msgpack
from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, day_of, month_of, period_of, start_of
from domain.events import facts as f
from domain.line.timeline import Timeline
from domain.money import FENING
from domain.replay import subscriptions
from projections.audit.scope import Scope
from projections.audit.tally import Tally
from projections.reconcile.checkpoints.checkpoint import Checkpoint
from projections.reconcile.checkpoints.placing import quiet_midnight
from projections.reconcile.checkpoints.taking import checkpoint_at
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.verdict import reconcile_line
from scripts.population import Shape, write_months
from tefter import Ledger
from tefter.auditing.audit_run import audited
from tefter.workers import map_lines
from tests import histories
from tests.honest.subscribers import TERMS
from tests.honest.trial import listing_of
from tests.lives import KINDS, life
from tests.operators import Operator
from tests.planting import plant_faults

RULES = histories.rules("example")


def a_faulty_life(seed, kind):
    """Most have no credits and list no notices, since those would leave little to compare."""
    facts = life(seed, kind, odd=seed % 7 == 6, steps=160)
    facts = [each for each in facts if seed % 5 == 4 or not isinstance(each, f.Credited)]
    operator = Operator([replace(e, seq=n) for n, e in enumerate(facts, 1)], RULES, seed)
    operator.lists_notices &= seed % 5 == 4
    plant_faults(operator, seed % 6)
    return with_slips(operator.records(), seed)


def a_partial_listing(seed, terms, folder):
    """One that begins in mid-life is given the `open` of a table of subscribers."""
    listing = listing_of(seed, terms)
    for _ in range(seed % 5):
        listing.overcharge()
    path = listing.write(folder / "listing.csv")
    with Ledger.from_files(path, prices=["example"], on_warning=str, **listing.settings) as ledger:
        facts = ledger._access.view().timeline(None).facts
    own = (replace(each, implied=False) if type(each) is f.Opened else each for each in facts)
    return with_slips([replace(each, seq=seq) for seq, each in enumerate(own, 1)], seed)


def a_customer_base(folder, lines, months, seed=0):
    """Return each line's records. An odd seed gives rounded charges and monthly openings."""
    shape = Shape(partial_share=0.5, places=2 if seed % 2 else 4, seed=seed)
    shape = shape._replace(mixed_faults=seed % 3 == 1)
    with Ledger.from_files(*write_months(folder, lines, months, shape), prices=["example"]) as base:
        found = list(map_lines(base._access.view(), lambda line, _: line.facts))
    found = map(with_monthly_openings, found) if seed % 2 else found
    return [[replace(each, seq=seq) for seq, each in enumerate(own, 1)] for own in found]


def with_monthly_openings(records):
    """Each month's first balance is an `open`, as a table of subscribers gives it."""
    months = set()
    for fact in records:
        is_first = isinstance(fact, f.BalanceClaimed) and period_of(day_of(fact.at)) not in months
        if is_first:
            months.add(period_of(day_of(fact.at)))
            tariff = records[0].tariff
            fact = f.Opened(at=fact.at, line=fact.line, tariff=tariff, amount=fact.amount)
        yield fact


def with_slips(records, seed):
    """Lose some records, and change some figures and times, with no regard for the others."""
    rng, records = random.Random(seed), list(records)
    for _ in range(rng.choice((0, 1, 2, 4, 10))):
        rare = [n for n, each in enumerate(records) if n and not isinstance(each, f.Usage)]
        place = rng.choice(rare) if rare and rng.random() < 0.5 else rng.randrange(1, len(records))
        fact, roll, off = records[place], rng.random(), rng.choice((-20, 7, 20, 150)) * FENING
        if roll < 0.25 and not isinstance(fact, f.Started):
            del records[place]
        elif isinstance(fact, f.BalanceClaimed | f.BillClaimed):
            records[place] = replace(fact, amount=fact.amount + off)
        elif isinstance(fact, f.RenewalClaimed) and roll < 0.7:
            records[place] = replace(fact, at=fact.at + rng.randint(-3, 3) * DAY_SECONDS // 2)
        elif fact.charged is not None:
            records[place] = replace(fact, charged=max(fact.charged + off, 0) * (roll < 0.85))
    return records


def month_by_month(records):
    """Yield each month's answers: from a checkpoint, or else why not, and from the beginning."""
    number, kept = records[0].line, []
    whole = Timeline(number, records, RULES.prices)
    first, last = (month_of(day_of(whole.facts[place].at)) for place in (0, -1))
    while first < last and len(subscriptions(whole, RULES)) == 1 and not whole.voided:
        start, first = start_of(first[1]), month_of(first[1])
        known = [each for each in records if each.at < start]
        with suppress(NeedsWholeHistory):
            kept.append(_checkpoint(number, known, start, kept))
        known = [each for each in records if each.at < start_of(first[1])]
        for answer in (_reconciled, _audited):
            plain = answer(Timeline(number, known, RULES.prices), None, first[0])
            yield _from_a_checkpoint(answer, number, known, first[0], kept), plain


def _checkpoint(number, known, before, kept):
    with suppress(NeedsWholeHistory, IndexError):
        last = msgpack.decode(kept[-1], type=Checkpoint)
        rest, past = last.rest(number, known, RULES)
        return _taken(rest, before, (last, past))
    return _taken(Timeline(number, known, RULES.prices), before, None)


def _taken(timeline, before, last):
    if (at := quiet_midnight(timeline, before)) is None:
        raise NeedsWholeHistory("no quiet day")
    return msgpack.encode(checkpoint_at(at, timeline, RULES, last))


def _from_a_checkpoint(answer, number, known, month, kept):
    why = "no checkpoint"
    for checkpoint in (msgpack.decode(each, type=Checkpoint) for each in kept[:-3:-1]):
        try:
            if answer is _reconciled or checkpoint.sums_from <= start_of(month_of(month - 1)[0]):
                return answer(*checkpoint.rest(number, known, RULES), month)
        except NeedsWholeHistory as refusal:
            why = str(refusal)
    return why


def _reconciled(timeline, past, month):
    return reconcile_line(timeline, RULES, start=start_of(month), past=past)


def _audited(timeline, past, month):
    scope = Scope(months=frozenset([period_of(month)]), top=None)
    tally = Tally(scope)
    listed = [
        tally.add(each, with_rows=True) for each in audited(scope, RULES, True, timeline, past)
    ]
    return tally.report(), listed


def outcomes(records):
    return Counter(
        quick if isinstance(quick, str) else "the same" if quick == plain else "DIFFERENT"
        for quick, plain in month_by_month(records)
    )


if __name__ == "__main__":
    total = Counter()
    with TemporaryDirectory() as folder:
        for seed in range(*map(int, sys.argv[1:])):
            lines = {kind: a_faulty_life(seed, kind) for kind in KINDS}
            lines |= {f"{e} listed": a_partial_listing(seed, e, Path(folder)) for e in TERMS}
            base = a_customer_base(Path(folder), 20, 5, seed) if seed % 5 == 0 else []
            lines |= {own[0].line: with_slips(own, seed + n) for n, own in enumerate(base)}
            for name, records in lines.items():
                total.update(found := outcomes(records))
                if found["DIFFERENT"]:
                    print(seed, name, dict(found), flush=True)
    print(*(f"{count:6} {name}" for name, count in total.most_common()), sep="\n")
