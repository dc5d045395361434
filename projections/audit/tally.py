"""Lines added up. Tallies merge, in any grouping, to the same audit, and do not grow with lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from domain.events.price import BASES
from domain.line.aggregate import Line
from domain.money import Money, from_km, to_km
from domain.replay import Run
from projections.audit import line_flags
from projections.audit.audit_result import (
    BY_CAUSE,
    LISTS,
    UNEXPLAINED_KIND,
    Audit,
    AuditedLine,
    Case,
    Cause,
    Figures,
    FlaggedLine,
    Group,
    MonthBefore,
    QuestionGroup,
    Refund,
)
from projections.audit.cause_tally import CauseTally, refunds_of
from projections.audit.error_rate import error_rate, revenue, wrong_records
from projections.audit.line_flags import Flag, Place
from projections.audit.scope import Scope
from projections.audit.sums import Rank, Shortlist, Sum
from projections.audit.suspects import Suspects
from projections.caveats import is_assumption, is_missing_price, never_started
from projections.reconcile.reconciliation import LineReconciliation, Question
from projections.reconcile.verdict import Examined

AUDITED_LINES = "audited_lines"
_MOST_PRICES_MISSING = 5
_FINEST_SHARE = 10**9


class Listed(NamedTuple):
    """An entry of one of the audit's lists."""

    name: str  # one of LISTS, or AUDITED_LINES
    rank: Rank
    entry: Any


class Audited(NamedTuple):
    examined: Examined
    reconciled: LineReconciliation
    month_before: LineReconciliation | None


class _Rest(NamedTuple):
    """What is known of a line besides its flags."""

    owed: dict[str, Money]
    earlier: Money | None  # overcharged in the month before
    questions: list[Question]


class Tally:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.counts: Counter[str] = Counter()
        self.total = Sum()
        # By a field of `Place` and its value, or by "case" and a whole place.
        self.sums: defaultdict[tuple[str, Any], Sum] = defaultdict(Sum)
        # By what is counted and its key: money by basis and reading, questions, other tariffs.
        self.keyed: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.lists = {name: Shortlist[Any](scope.top) for name in LISTS}
        self.caveats: set[str] = set()
        self.causes, self.suspects = CauseTally(scope), Suspects()
        self.before = scope.month_before and _Earlier(scope.month_before)

    def add(self, subscription: Audited, *, with_rows: bool = False) -> list[Listed]:
        """Count one line, and return its entries. `with_rows` adds its AuditedLine to them."""
        examined, reconciled, before = subscription
        scope, line, run = self.scope, examined.by_terms.line, examined.found.indexed.run
        self.suspects.add(examined, scope.window)
        earlier = self.before.add(run, before) if self.before and before else None
        found = line_flags.flags(run, reconciled, scope)
        self.causes.add(examined.explanation.costs, examined.explanation.faults, found)
        if not found and not scope.takes_tariff(line.tariff_name):
            return []
        questions = line_flags.questions_in(reconciled, scope, line.tariff_name)
        owed = line_flags.what_is_owed(found, reconciled)
        self._count(line, reconciled, questions)
        self.counts.update(owed, claims=reconciled.claims, checked=reconciled.checked)
        self.counts.update(revenue(examined.found.comparison, scope.window) | wrong_records(found))
        refunds = refunds_of(line, found, examined.explanation.costs, owed["owed"])
        self.causes.add_refunds(refunds)
        listed = [*self._watched(line), *map(_question_listed, questions)]
        listed += map(_refund_listed, refunds)
        if found or questions:
            listed += self._entries(line, found, _Rest(owed, earlier, questions), with_rows)
        for each in listed:
            if each.name in self.lists:
                self.lists[each.name].add(each.rank, each.entry)
        return listed

    def _entries(
        self, line: Line, found: list[Flag], rest: _Rest, with_rows: bool
    ) -> Iterator[Listed]:
        sums, whole = self._add_flags(found), Sum.of_one_line(found)
        rank: Rank = (*whole.rank, line.number)
        flagged = _flagged(line, whole, sums)
        if found:
            self.total.add(whole)
            yield Listed("worst_lines", rank, flagged)
        if with_rows:
            audited = AuditedLine(
                summary=flagged,
                owed=to_km(rest.owed["owed"], 2),
                refunded=to_km(rest.owed["refunded"]),
                overcharged_before=None if rest.earlier is None else to_km(rest.earlier),
                groups={key: Figures(**part.figures()) for key, part in sums.items()},
                rows=tuple((flag.place.month, flag.row) for flag in found if flag.row),
                questions=tuple(rest.questions),
            )
            yield Listed(AUDITED_LINES, rank, audited)

    def _count(self, line: Line, reconciled: LineReconciliation, asked: list[Question]) -> None:
        is_incomplete = bool(line.missing) or not line.balance_known or never_started(line)
        self.counts.update(lines=1, incomplete_lines=is_incomplete)
        self._add_caveats((*reconciled.caveats, *reconciled.notes))
        self.keyed["lines_asked"].update({each.kind for each in asked})
        for question in asked:
            self.keyed["in_question"][question.kind] += from_km(question.amount)
        if reconciled.other_tariff:
            self.keyed["other_tariff"][reconciled.other_tariff] += 1

    def _watched(self, line: Line) -> Iterator[Listed]:
        if not self.scope.takes_tariff(line.tariff_name):
            return
        if ending := line_flags.ending_commitment(line, self.scope.ending_within):
            yield Listed("ending_commitments", (ending.days_left, line.number), ending)
        if near := line_flags.near_limit(line, self.scope.near_limit):
            share = int(_FINEST_SHARE * near.spend / near.limit)
            yield Listed("near_limit", (-share, line.number), near)

    def _add_flags(self, found: list[Flag]) -> dict[tuple[str, Any], Sum]:
        for flag in found:
            if flag.difference > 0:
                self.keyed["basis"][flag.basis or "unknown"] += flag.difference
                self.counts["put_right"] += flag.difference * flag.is_put_right
                if flag.removed_by:
                    self.keyed["reading"][flag.removed_by] += flag.difference
        sums = _grouped(found)
        for key, part in sums.items():
            self.sums[key].add(part)
        return sums

    def _add_caveats(self, more: Iterable[str]) -> None:
        """Sentences that name missing prices can vary without end, so the first few stay."""
        if not self.caveats.issuperset(more := set(more)):
            self.caveats |= more
            priceless = sorted(each for each in self.caveats if is_missing_price(each))
            self.caveats.difference_update(priceless[_MOST_PRICES_MISSING:])

    def merge(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        self.total.add(other.total)
        for key, part in other.sums.items():
            self.sums[key].add(part)
        for name, counted in other.keyed.items():
            self.keyed[name].update(counted)
        for name, shortlist in other.lists.items():
            self.lists[name].merge(shortlist)
        self._add_caveats(other.caveats)
        self.causes.merge(other.causes)
        self.suspects.merge(other.suspects)
        if self.before and other.before:
            self.before.merge(other.before)

    def report(self, root_causes: tuple[Cause, ...], skipped_rows: int) -> Audit:
        counts, others = self.counts, self.keyed["other_tariff"]
        return Audit(
            **self.total.figures(),
            **self._counted(),
            **self._grouped(),
            refunded=to_km(counts["refunded"]),
            owed=to_km(counts["owed"], 2),
            in_question=to_km(self.keyed["in_question"].total()),
            other_tariff=max(sorted(others), key=others.__getitem__, default=None),
            skipped_rows=skipped_rows,
            month_before=self.before.report() if self.before else None,
            caveats=tuple(sorted(self.caveats, key=lambda c: (is_assumption(c), c))),
            root_causes=root_causes,
            error_rate=error_rate(counts, self.total.overcharged, self.total.undercharged),
        )

    def _counted(self) -> dict[str, Any]:
        counts = self.counts
        return {
            **{name: counts[name] for name in ("lines", "incomplete_lines", "claims", "checked")},
            **{name: to_km(counts[name]) for name in ("put_right", "certain", "absorbed")},
            **{name: shortlist.entries for name, shortlist in self.lists.items()},
            **{LISTS[name]: shortlist.count for name, shortlist in self.lists.items()},
        }

    def _grouped(self) -> dict[str, Any]:
        by_basis, by_reading, asked = (self.keyed[e] for e in ("basis", "reading", "lines_asked"))
        return {
            **{f"by_{field}": _groups(self.sums, field) for field in Place._fields},
            "unexplained": _groups(self.sums, UNEXPLAINED_KIND),
            "overcharged_by_basis": {b: to_km(by_basis[b]) for b in BASES if by_basis[b]},
            "overcharged_by_reading": {r: to_km(km) for r, km in sorted(by_reading.items())},
            "by_question": tuple(
                QuestionGroup(name=kind, lines=asked[kind], amount=to_km(amount))
                for kind, amount in sorted(self.keyed["in_question"].items(), key=_costliest_first)
            ),
            "cases": tuple(
                Case(**place._asdict(), lines=part.lines, **part.figures())
                for place, part in _ranked(self.sums, "case")
            ),
        }


class _Earlier:
    """The month before the one that is audited, counted from the same examinations."""

    def __init__(self, scope: Scope) -> None:
        self.scope, (self.month,) = scope, scope.months
        self.counts: Counter[str] = Counter()
        self.total = Sum()
        self.sums: defaultdict[tuple[str, Any], Sum] = defaultdict(Sum)

    def add(self, run: Run, reconciled: LineReconciliation) -> int | None:
        """Return what the line was overcharged then, or None if it has no records of that month."""
        found = line_flags.flags(run, reconciled, self.scope)
        tariff = run.line.tariff_name
        if not found and not (
            self.scope.takes_tariff(tariff) and line_flags.has_records_in(run, self.month)
        ):
            return None
        questions = line_flags.questions_in(reconciled, self.scope, tariff)
        self.counts.update(line_flags.what_is_owed(found, reconciled))
        self.counts.update(lines=1, in_question=sum(from_km(each.amount) for each in questions))
        whole = Sum.of_one_line(found)
        if found:
            self.total.add(whole)
        for key, part in _grouped(found).items():
            self.sums[key].add(part)
        return whole.overcharged

    def merge(self, other: "_Earlier") -> None:
        self.counts.update(other.counts)
        self.total.add(other.total)
        for key, part in other.sums.items():
            self.sums[key].add(part)

    def report(self) -> MonthBefore:
        return MonthBefore(
            **self.total.figures(),
            month=self.month,
            lines=self.counts["lines"],
            flagged_count=self.total.lines,
            certain=to_km(self.counts["certain"]),
            absorbed=to_km(self.counts["absorbed"]),
            refunded=to_km(self.counts["refunded"]),
            owed=to_km(self.counts["owed"], 2),
            in_question=to_km(self.counts["in_question"]),
            by_kind=_groups(self.sums, "kind"),
            by_tariff=_groups(self.sums, "tariff"),
        )


def _grouped(found: list[Flag]) -> dict[tuple[str, Any], Sum]:
    """A line may have thousands of flags in a few places, so each place is added up once."""
    alike: defaultdict[tuple[Place, str | None], list[Flag]] = defaultdict(list)
    for flag in found:
        alike[flag.place, flag.root_cause].append(flag)
    sums: defaultdict[tuple[str, Any], Sum] = defaultdict(Sum)
    for (place, cause), own in alike.items():
        part, why = (
            Sum.of_one_line(own),
            (BY_CAUSE, cause) if cause else (UNEXPLAINED_KIND, place.kind),
        )
        for key in (*zip(Place._fields, place, strict=True), ("case", place), why):
            sums[key].add(part)
            sums[key].lines = 1
    return dict(sums)


def _flagged(line: Line, whole: Sum, sums: dict[tuple[str, Any], Sum]) -> FlaggedLine:
    return FlaggedLine(
        line=line.number,
        tariff=line.tariff_name,
        holder=line.holder,
        kinds=tuple(name for name, _ in _ranked(sums, "kind")),
        **whole.figures(),
    )


def _question_listed(question: Question) -> Listed:
    return Listed("questions", (-from_km(question.amount), question.line, question.kind), question)


def _refund_listed(refund: Refund) -> Listed:
    return Listed("refunds", (refund.line, -from_km(refund.owed), refund.ref), refund)


def _costliest_first(pair: tuple[str, int]) -> tuple[int, str]:
    return -pair[1], pair[0]


def _ranked(sums: dict[tuple[str, Any], Sum], by: str) -> list[tuple[Any, Sum]]:
    own = [(name, part) for (field, name), part in sums.items() if field == by]
    return sorted(own, key=lambda each: (() if by == "month" else each[1].rank, str(each[0])))


def _groups(sums: dict[tuple[str, Any], Sum], by: str) -> tuple[Group, ...]:
    return tuple(
        Group(name=name, lines=part.lines, **part.figures()) for name, part in _ranked(sums, by)
    )
