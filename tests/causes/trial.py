"""How often an audit names the mistakes that were set up in a billing system, and their cost.

python -m tests.causes.trial FIRST_SEED LAST_SEED [whole|window|honest] [TERMS...]
"""

import sys
import tempfile
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

from tefter import Ledger
from tests.causes import bases
from tests.causes.biller import NETWORKS

FEWEST_LINES = 5
HONEST_SHAPES = (bases.whole, bases.last_two_months, bases.with_a_hole, bases.with_no_free_usage)


def audited(people, planted, shape):
    """Return the audit and, of whole records, each root cause as the ledger would store it."""
    rows = [row for who in people for row in shape(bases.billed(who, tuple(planted)))]
    with tempfile.TemporaryDirectory() as folder:
        file = bases.write(Path(folder, "records.csv"), rows)
        with (
            Ledger.from_files(file, prices=["example"]) as ledger,
            ledger.full_audit(at=bases.END, rows=False) as audit,
        ):
            causes = audit.summary.root_causes if shape is bases.whole else ()
            return audit.summary, [e.in_question or audit.rule_of(e.number) for e in causes]


def touched(people, planted, mistake):
    """Return each row that one mistake changes or adds, with its subscriber."""
    others, found = tuple(each for each in planted if each is not mistake), []
    for who in people:
        rows = [
            {
                (e["at"], e["event"], e.get("charged"), n > 0 and e["at"] == own[n - 1]["at"]): e
                for n, e in enumerate(own)
            }
            for own in (bases.billed(who, tuple(planted)).rows, bases.billed(who, others).rows)
        ]
        changed = [row for key, row in rows[0].items() if key not in rows[1]]
        if mistake.service == "fee":
            bills = (row for row in rows[0].values() if row["event"] == "billed")
            changed = [e | {"at": datetime.fromisoformat(f"{e['period']}-01")} for e in bills]
        found += [
            (who, row) for row in changed if row.get("charged") != 0 or mistake.kind != "duplicate"
        ]
    return found


def has_its_scope(rule, cause, mistake, rows):
    """It names what was touched and no tariff, plan, destination or day that was spared."""
    holders = {each.holder[:2][-1] for each in rule.changes}
    if mistake.on and not holders <= set(mistake.on):
        return False
    shown_by = Counter(
        who.tariff if holders <= set(bases.TARIFFS) else who.plan or "mton" for who, _ in rows
    )
    if any(count > 3 and name not in holders for name, count in shown_by.items()):
        return False
    if mistake.kind != "duplicate" and not _names_its_destinations(rule, mistake):
        return False
    last = min(max(row["at"] for _, row in rows).date(), mistake.last)
    has_ended = mistake.last < bases.END.date() - timedelta(7)
    return (
        mistake.first <= cause.first.date()
        and last - timedelta(3) <= cause.last.date() <= mistake.last
        and not (has_ended and cause.going_on)
    )


def _names_its_destinations(rule, mistake):
    def prefixes(names):
        names = {name.replace("+387", "0") for name in names}
        is_all = not names or "bih" in names
        return {p for p, network in NETWORKS.items() if is_all or names & {p, network}}

    if not mistake.to and mistake.kind != "coverage":  # an allowance may hide some destinations
        return len(prefixes(rule.destinations)) >= 4
    return prefixes(rule.destinations) == prefixes(mistake.to)


def judged_whole(seed, terms):
    people = bases.subscribers(seed, terms)
    planted = _that_show(people, bases.mistakes(seed, terms))
    audit, rules = audited(people, planted, bases.whole)
    named = {
        cause.kind: (rule, cause) for rule, cause in zip(rules, audit.root_causes, strict=True)
    }
    is_named = len(rules) == len(planted) and all(
        each.kind in named
        and has_its_scope(*named[each.kind], each, touched(people, planted, each))
        for each in planted
    )
    true = sum(bases.costs(people, planted))
    found = sum(each.overcharged - each.undercharged for each in audit.root_causes)
    is_near = abs(found - true) <= abs(true) * Decimal("0.03") + Decimal("0.01")
    return {"kind and scope": is_named, "cost within 3 %": is_near}, planted, audit, true


def _that_show(people, planted):
    """A root cause needs five lines, so a mistake that touches fewer is not set up."""
    for mistake in list(planted):
        if len({who.number for who, _ in touched(people, planted, mistake)}) < FEWEST_LINES:
            planted = [each for each in planted if each is not mistake]
    return planted


def judged_window(seed, terms):
    people = bases.subscribers(seed, terms)
    planted = _that_show(people, bases.mistakes(seed, terms))
    audit, _ = audited(people, planted, bases.last_two_months)
    true = sum(_most_owed(who, planted) for who in people)
    found = sum(each.overcharged for each in audit.root_causes)
    kinds = {each.kind for each in audit.root_causes}
    marks = {
        "not overstated": found <= true + Decimal("0.01"),
        "no other kind": kinds <= {each.kind for each in planted},
    }
    return marks, planted, audit, true


def _most_owed(who, planted):
    """It is what each mistake cost the line in the window, without setting any off.

    A window may begin with the part of a plan's period in which the line won some of a loss back.
    """
    starts = bases.WINDOW, _first_renewal(who, planted)
    return sum(
        max(0, *(bases.costs([who], planted[: n + 1], planted[:n], since)[0] for since in starts))
        for n in range(len(planted))
    )


def _first_renewal(who, planted):
    rows = bases.last_two_months(bases.billed(who, tuple(planted)))
    return next((e["at"] for e in rows if e["event"] == "renewal" and who.plan), bases.WINDOW)


def judged_honest(seed, terms):
    shape = HONEST_SHAPES[seed % len(HONEST_SHAPES)]
    audit, _ = audited(bases.subscribers(seed, terms), (), shape)
    return {"no root cause": not audit.root_causes}, [shape.__name__], audit, 0


def main(first, last, part="whole", *names):
    passed, count = Counter(), 0
    for seed in range(int(first), int(last)):
        for terms in names or bases.TERMS:
            marks, planted, audit, true = globals()[f"judged_{part}"](seed, terms)
            passed.update(marks)
            count += 1
            if not all(marks.values()):
                print(seed, terms, marks, f"true {true}, overcharged {audit.overcharged}")
                for each in (*planted, *(cause.summary for cause in audit.root_causes)):
                    print("   ", each, flush=True)
    for name, number in passed.items():
        print(f"{part}: {name} on {number} of {count} bases")


if __name__ == "__main__":
    main(*sys.argv[1:])
