"""Lines added up. Tallies merge, in any grouping, to the same audit, and do not grow with lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from attrs import Factory, define

from domain.line.aggregate import Line
from domain.money import Money, from_km, to_km
from domain.prices.price import BASES, weakest
from domain.replay import Run
from domain.rules import Rules
from projections.audit.audit_result import (
    Audit,
    Case,
    EndingCommitment,
    FlaggedLine,
    Group,
    NearLimit,
    UnpaidGift,
)
from projections.audit.line_flags import (
    Flag,
    Place,
    ending_commitment,
    flags,
    near_limit,
    questions_in,
    what_is_owed,
)
from projections.audit.scope import Scope
from projections.caveats import never_started
from projections.reconcile.reconciliation import LineReconciliation, Question
from projections.reconcile.verdict import reconcile_run

T = TypeVar("T")
_MOST_PRICES_MISSING = 5


@define
class Sum:
    lines: int = 0
    differences: int = 0
    findings: int = 0
    overcharged: Money = 0
    undercharged: Money = 0
    contestable: Money = 0
    bases: set[str] = Factory(set)

    @classmethod
    def of_one_line(cls, own: list[Flag]) -> "Sum":
        return cls(
            lines=1,
            differences=sum(flag.differences for flag in own),
            findings=sum(flag.findings for flag in own),
            overcharged=sum(flag.difference for flag in own if flag.difference > 0),
            undercharged=-sum(flag.difference for flag in own if flag.difference < 0),
            contestable=sum(flag.contestable for flag in own),
            bases={flag.basis for flag in own if flag.basis},
        )

    def add(self, other: "Sum") -> None:
        self.lines += other.lines
        self.differences += other.differences
        self.findings += other.findings
        self.overcharged += other.overcharged
        self.undercharged += other.undercharged
        self.contestable += other.contestable
        self.bases |= other.bases

    @property
    def rank(self) -> tuple[int, ...]:
        """The worst sorts first."""
        count = self.differences + self.findings
        return -self.overcharged, -self.contestable, -self.undercharged, -count

    def figures(self) -> dict[str, Any]:
        return {
            "differences": self.differences,
            "findings": self.findings,
            "overcharged": to_km(self.overcharged),
            "undercharged": to_km(self.undercharged),
            "contestable": to_km(self.contestable),
            "basis": weakest(*self.bases) if self.bases else None,
        }


class Shortlist(Generic[T]):
    """The first `top` by rank, and how many there are in all. Of equals, the earlier one stays."""

    def __init__(self, top: int | None) -> None:
        self.count, self._top = 0, top
        self._ranked: list[tuple[tuple[Any, ...], T]] = []

    def add(self, rank: tuple[Any, ...], entry: T) -> None:
        self.count += 1
        self._ranked.append((rank, entry))
        self._trim()

    def merge(self, other: "Shortlist[T]") -> None:
        self.count += other.count
        self._ranked += other._ranked
        self._trim()

    def _trim(self) -> None:
        if self._top and len(self._ranked) > 2 * self._top:
            self._ranked = self._first()

    def _first(self) -> list[tuple[tuple[Any, ...], T]]:
        return sorted(self._ranked, key=lambda pair: pair[0])[: self._top]

    @property
    def entries(self) -> tuple[T, ...]:
        return tuple(entry for _, entry in self._first())


class Tally:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.counts: Counter[str] = Counter()
        self.total = Sum()
        # By a field of `Place` and its value, or by "case" and a whole place.
        self.sums: defaultdict[tuple[str, Any], Sum] = defaultdict(Sum)
        self.by_basis: Counter[str] = Counter()
        self.by_reading: Counter[str] = Counter()
        self.worst = Shortlist[FlaggedLine](scope.top)
        self.ending = Shortlist[EndingCommitment](scope.top)
        self.near = Shortlist[NearLimit](scope.top)
        self.gifts = Shortlist[UnpaidGift](scope.top)
        self.questions = Shortlist[Question](scope.top)
        self.other_tariffs: Counter[str] = Counter()
        self.caveats: set[str] = set()

    def add(self, run: Run, rules: Rules) -> None:
        scope, line = self.scope, run.line
        reconciled = reconcile_run(run, rules, scope.at, start=scope.start, end=scope.end)
        found = flags(run, reconciled, scope)
        if not found and not scope.takes_tariff(line.tariff_name):
            return
        is_incomplete = bool(line.missing) or not line.balance_known or never_started(line)
        self.counts.update(
            lines=1, incomplete_lines=is_incomplete,
            claims=reconciled.claims, checked=reconciled.checked,
        )  # fmt: skip
        self._add_caveats((*reconciled.caveats, *reconciled.notes))
        self._add_questions(line, reconciled)
        if found:
            self._add_flags(line, found)
            self.counts.update(what_is_owed(found, reconciled))
        if scope.takes_tariff(line.tariff_name):
            if ending := ending_commitment(line, scope.ending_within):
                self.ending.add((ending.days_left, line.number), ending)
            if near := near_limit(line, scope.near_limit):
                self.near.add((-near.spend / near.limit, line.number), near)

    def _add_questions(self, line: Line, reconciled: LineReconciliation) -> None:
        for question in questions_in(reconciled, self.scope, line.tariff_name):
            self.counts["in_question"] += from_km(question.amount)
            self.questions.add((-question.amount, line.number, question.kind), question)
        if reconciled.other_tariff:
            self.other_tariffs[reconciled.other_tariff] += 1

    def _add_flags(self, line: Line, found: list[Flag]) -> None:
        grouped: defaultdict[tuple[str, Any], list[Flag]] = defaultdict(list)
        for flag in found:
            for key in (*zip(Place._fields, flag.place, strict=True), ("case", flag.place)):
                grouped[key].append(flag)
            if flag.difference > 0:
                self.by_basis[flag.basis or "unknown"] += flag.difference
                self.counts["put_right"] += flag.difference * flag.is_put_right
                if flag.removed_by:
                    self.by_reading[flag.removed_by] += flag.difference
        sums = {key: Sum.of_one_line(own) for key, own in grouped.items()}
        for key, part in sums.items():
            self.sums[key].add(part)
        self.total.add(whole := Sum.of_one_line(found))
        kinds = sorted((part.rank, name) for (by, name), part in sums.items() if by == "kind")
        flagged = FlaggedLine(
            line=line.number, tariff=line.tariff_name, holder=line.holder,
            kinds=tuple(name for _, name in kinds), **whole.figures(),
        )  # fmt: skip
        self.worst.add((*whole.rank, line.number), flagged)

    def _add_caveats(self, more: Iterable[str]) -> None:
        """Sentences that name missing prices can vary without end, so the first few stay."""
        if not self.caveats.issuperset(more := set(more)):
            self.caveats |= more
            priceless = sorted(each for each in self.caveats if each.startswith("No price"))
            self.caveats.difference_update(priceless[_MOST_PRICES_MISSING:])

    def merge(self, other: "Tally") -> None:
        self.counts.update(other.counts)
        self.total.add(other.total)
        for key, part in other.sums.items():
            self.sums[key].add(part)
        self.by_basis.update(other.by_basis)
        self.by_reading.update(other.by_reading)
        self.worst.merge(other.worst)
        self.ending.merge(other.ending)
        self.near.merge(other.near)
        self.questions.merge(other.questions)
        self.other_tariffs.update(other.other_tariffs)
        self._add_caveats(other.caveats)

    def _ranked(self, by: str) -> list[tuple[Any, Sum]]:
        own = [(name, part) for (field, name), part in self.sums.items() if field == by]
        return sorted(own, key=lambda each: (() if by == "month" else each[1].rank, str(each[0])))

    def _groups(self, by: str) -> tuple[Group, ...]:
        return tuple(
            Group(name=name, lines=part.lines, **part.figures()) for name, part in self._ranked(by)
        )

    def report(self) -> Audit:
        return Audit(
            **self.total.figures(),
            lines=self.counts["lines"],
            incomplete_lines=self.counts["incomplete_lines"],
            claims=self.counts["claims"],
            checked=self.counts["checked"],
            put_right=to_km(self.counts["put_right"]),
            certain=to_km(self.counts["certain"]),
            absorbed=to_km(self.counts["absorbed"]),
            refunded=to_km(self.counts["refunded"]),
            owed=to_km(self.counts["owed"], 2),
            in_question=to_km(self.counts["in_question"]),
            question_count=self.questions.count,
            questions=self.questions.entries,
            other_tariff=max(
                sorted(self.other_tariffs), key=self.other_tariffs.__getitem__, default=None
            ),
            overcharged_by_basis={b: to_km(self.by_basis[b]) for b in BASES if self.by_basis[b]},
            overcharged_by_reading={r: to_km(km) for r, km in sorted(self.by_reading.items())},
            by_kind=self._groups("kind"),
            by_clause=self._groups("clause"),
            by_tariff=self._groups("tariff"),
            by_month=self._groups("month"),
            cases=tuple(
                Case(**place._asdict(), lines=part.lines, **part.figures())
                for place, part in self._ranked("case")
            ),
            flagged_count=self.worst.count,
            worst_lines=self.worst.entries,
            ending_count=self.ending.count,
            ending_commitments=self.ending.entries,
            near_limit_count=self.near.count,
            near_limit=self.near.entries,
            unpaid_gift_count=self.gifts.count,
            unpaid_gifts=self.gifts.entries,
            caveats=tuple(
                sorted(self.caveats, key=lambda text: (text.startswith("Assumed"), text))
            ),
        )
