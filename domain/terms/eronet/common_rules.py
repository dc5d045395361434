"""What HT Eronet's Optimum and Ekstra terms say alike: minimum spend, switches, commitments.

A tariff of Eronet's that a price list adds, under neither text, is judged by these rules alone.
"""

from collections.abc import Container
from typing import ClassVar

from attrs import Factory, define

from domain.calendar import Day, day_of, month_of, months_between, months_on, period_of
from domain.events import facts
from domain.events.enums import Basis, Kind, Topic
from domain.events.outcomes import Proration, Share, total_of
from domain.events.price import stated
from domain.line.account import Account, Why
from domain.line.standing import Instalments, RunningCommitment
from domain.line.state import Period
from domain.line.terms_interface import Parts
from domain.money import Money, rounded
from domain.prices.numbering import Destination
from domain.prices.tariff import Offer, Tariff
from domain.terms.eronet.optimum_record import OptimumRecord
from domain.terms.shared.commitment import Commitment
from domain.terms.shared.postpaid import Postpaid, doubts_on_spend

Objection = tuple[Kind, str | None]  # a refusal's kind and clause
_TERMS_OFFERED = (12, 24)
_CLOSED = {"optimum": "optimum 2", "ekstra": "ekstra 3"}
_PRIVATE_ONLY = {"optimum": "optimum 2", "ekstra": "ekstra 2"}


@define(getstate_setstate=False, eq=False, repr=False)
class Eronet(Postpaid):
    name: ClassVar[str] = "eronet"
    clauses: ClassVar[dict[Topic, str]] = {
        Topic.SCOPE: "ekstra 1",
        Topic.USAGE: "ekstra 8",
        Topic.BILL: "ekstra 8",
        Topic.FEE: "ekstra 5",
        Topic.MINIMUM: "ekstra 13",
        Topic.COUNTED: "ekstra 9",
        Topic.PRORATION: "ekstra 11",
        Topic.PRORATION_ON_SWITCH: "ekstra 5",
        Topic.DISCOUNT: "ekstra 5",
        Topic.OTHER: "ekstra 10",
        Topic.OPTION: "ekstra 7",
        Topic.FORFEIT: "ekstra 4",
        Topic.ONE_SWITCH: "ekstra 6",
        Topic.COMMIT: "ekstra 5",
        Topic.DOWNGRADE: "ekstra 5",
        Topic.PENALTY: "ekstra 17",
        Topic.REQUEST: "ekstra 16",
        Topic.BARRED: "ekstra 19",
        Topic.LIMIT: "optimum 9",
    }

    presumes: ClassVar[tuple[str, ...]] = (*Postpaid.presumes, "eronet.presumed_commitment")

    # The last may be running. Earlier ones stay while they still have something to bill.
    commitments: list[Commitment] = Factory(list)
    switched_in: Day = 0  # the first day of the month of the last switch
    rests: list[tuple[Day, Day]] = Factory(list)  # this month's ended suspensions on request
    penalty_bill: int | None = None  # the place of the bill that bears a penalty from Optimum
    optimum: OptimumRecord = Factory(OptimumRecord)

    def commitment(self, line: Account) -> RunningCommitment | None:
        running = self._running(line)
        return running.standing(line) if running else None

    def instalments(self) -> list[Instalments]:
        assumes = ("optimum_instalments",) if self.name == "optimum" else ()
        owed = (each for each in self.commitments if each.instalments_left)
        return [Instalments(e.instalments_left, e.instalment, e.cause, assumes) for e in owed]

    def _running(self, line: Account) -> Commitment | None:
        return next((each for each in self.commitments[-1:] if each.runs(line)), None)

    def order(self, line: Account, fact: facts.Fact) -> None:
        if isinstance(fact, facts.Committed):
            self._commit(line, fact)
        else:
            super().order(line, fact)

    # [optimum 1, 2; ekstra 2, 3] Who may take a tariff, and when

    def activated(self, line: Account, fact: facts.Activated) -> None:
        for kind, clause in _objections(line, line.tariff, None):
            line.find(kind, clause, item=line.tariff.name)

    def transferred(self, line: Account, fact: facts.Transferred) -> None:
        if fact.customer == "business" and self.name in _PRIVATE_ONLY:
            line.find(Kind.NOT_ELIGIBLE, _PRIVATE_ONLY[self.name], item=line.tariff.name)

    # [optimum 2, 3; ekstra 5, 6] Switching

    def switching(self, line: Account, fact: facts.Switched, target: Tariff) -> bool:
        month = month_of(line.today)[0]
        objections = _objections(line, target, line.tariff)
        if self.switched_in == month:
            objections.append((Kind.ONE_SWITCH_PER_PERIOD, self.clause(Topic.ONE_SWITCH)))
        if objections and line.refuses(*objections[0], item=target.name):
            return False
        self.switched_in = month
        if (commitment := self._running(line)) and self._is_downgrade(line, target):
            self._charge_penalty(line, commitment, line.today, Topic.DOWNGRADE, fact.charged)
            commitment.end_today(line)
        elif commitment:
            commitment.may_grow_by_any = target.terms == "ekstra"
            line.assumptions.update(["discount_after_upgrade"] if commitment.discount else [])
        return True

    def _is_downgrade(self, line: Account, target: Tariff) -> bool:
        old, new = line.tariff, target
        if old.monthly.known and new.monthly.known:
            return new.monthly.exact < old.monthly.exact
        if old.size is not None and new.size is not None:
            line.assume("tariff_order")
            return new.size < old.size
        line.lack((new if old.monthly.known else old).monthly.name, self.clause(Topic.DOWNGRADE))
        return False

    # [optimum 2; ekstra 3, 5] Committing

    def _commit(self, line: Account, fact: facts.Committed) -> None:
        signed = day_of(fact.at if fact.since is None else fact.since)
        if objection := self._objection_to_commitment(line, fact, signed):
            running = objection[0] == Kind.COMMITMENT_RUNNING
            if line.refuses(*objection, assumes=("one_commitment",) if running else ()):
                return
        if replaced := self._running(line):
            replaced.end_today(line)
        if fact.months not in _TERMS_OFFERED:
            details = {"months": fact.months}
            line.find(Kind.TERM_NOT_OFFERED, self.clause(Topic.COMMIT), details=details)
        if fact.subsidy is None and fact.discount is None:
            line.assume("blank_subsidy")
        billed_before = max(months_between(signed, line.today), 0)
        self.commitments.append(
            Commitment(
                fact.seq, signed, fact.months, months_on(signed, fact.months),
                fact.subsidy, fact.discount, fact.instalment or 0,
                max((fact.instalments or 0) - billed_before, 0), self.name == "ekstra",
            )
        )  # fmt: skip

    def _objection_to_commitment(
        self, line: Account, fact: facts.Committed, signed: Day
    ) -> Objection | None:
        on_ekstra = line.tariff.terms == "ekstra"
        if fact.discount and not on_ekstra:
            return Kind.NOT_ELIGIBLE, self.clause(Topic.COMMIT)
        if on_ekstra and signed > line.tariff.get("offered_until", default=signed):
            return Kind.TARIFF_CLOSED, "ekstra 3"
        if self._running(line):
            return Kind.COMMITMENT_RUNNING, self.clause(Topic.COMMIT)
        if self.penalty_bill is not None and self.penalty_bill >= line.bills_settled:
            return Kind.DEBT_OUTSTANDING, "optimum 2"
        return None

    # [optimum 17, ekstra 17] Leaving early

    def terminating(self, line: Account, fact: facts.Terminated) -> None:
        self.resuming(line)
        line.suspensions.clear()
        owed = [each for each in self.commitments if each.instalments_left]
        if commitment := self._running(line):
            self._charge_penalty(line, commitment, line.today + 1, Topic.PENALTY, fact.charged)
        for commitment in owed:
            assumes = ("optimum_instalments",) if self.name == "optimum" else ()
            count = commitment.instalments_left
            _charge_instalments(line, commitment, count, self.clause(Topic.PENALTY), assumes)

    def _charge_penalty(
        self,
        line: Account,
        commitment: Commitment,
        first_unserved: Day,
        topic: Topic,
        charged: Money | None,
    ) -> None:
        penalty, clause = commitment.penalty(line, first_unserved), self.clause(topic)
        why = Why(causes=(commitment.cause,), working=penalty, readings=("remaining_minimums",))
        if commitment.subsidy or commitment.discount:
            line.consult("remaining_minimums")
        if penalty.amount is not None:
            line.charge(Kind.PENALTY, penalty.amount, clause, penalty.basis, **why)
        elif charged is not None:
            # Whatever the minimums come to, the subsidy is the most that can be due.
            amount = min(charged, commitment.subsidy or charged)
            line.charge(Kind.PENALTY, amount, clause, Basis.CHARGED, **why)
        else:
            line.lack(line.tariff.monthly.name, clause, **why)
        if self.name == "optimum" and penalty.amount != 0:
            self.penalty_bill = len(line.bills)

    # [optimum 9, 16; ekstra 16] Suspension

    def suspending(self, line: Account, fact: facts.Suspended) -> None:
        if fact.reason != "limit":
            return
        if self.optimum.new_line:
            line.consult("new_line_limit")
        limit = self.limit(line)
        if limit is None or limit.amount is None or limit.spend <= limit.amount:
            details = {"spend": limit.spend, "limit": limit.amount or 0} if limit else {}
            line.find(
                Kind.WRONGFUL_SUSPENSION, "optimum 9", details=details,
                readings=("new_line_limit",), assumes=doubts_on_spend(line) if limit else (),
            )  # fmt: skip

    def resuming(self, line: Account) -> None:
        if "request" in line.suspensions:
            self.rests.append((line.suspensions["request"], line.today))
        for commitment in self.commitments[-1:]:
            commitment.extend(line)

    # [optimum 8] A new number clears the Super broj, whichever tariff the line is on

    def renumbered(self, line: Account) -> None:
        self.optimum.renumbered()
        line.favourite = None

    # [optimum 5, 6, 10-13; ekstra 9-13] Minimum spend

    def counted(
        self, line: Account, amount: Money, parts: Parts, destination: Destination | None
    ) -> Money:
        return 0 if destination and destination.network == "premium" else amount

    def option_counts(self, line: Account, option: Offer) -> bool:
        if _is_data_topup(option):
            return line.reads("topup_in_minimum", "yes")
        return bool(option.get("in_minimum"))

    def option_bought(self, line: Account, option: Offer) -> Why:
        if not option.is_described:
            return Why(assumes=("option_outside_minimum",))
        return Why(readings=("topup_in_minimum",)) if _is_data_topup(option) else Why()

    def days_not_due(self, line: Account, period: Period) -> Container[Day]:
        resting = self._rest_days(line, period)
        return () if resting and line.reads("minimum_while_suspended", "yes") else resting

    def proration_readings(self, line: Account, period: Period) -> tuple[str, ...]:
        resting = ("minimum_while_suspended",) if self._rest_days(line, period) else ()
        return (*resting, "minimum_on_switch") if period.counted_at_switches else resting

    def minimums_stand_apart(self, line: Account) -> bool:
        return line.reads("minimum_on_switch", "separate")

    def late_roaming_counts_when_used(self, line: Account) -> bool:
        return line.reads("late_roaming_minimum", "month_used")

    def _rest_days(self, line: Account, period: Period) -> set[Day]:
        spans = [*self.rests, (line.suspensions.get("request", period.end), period.end)]
        return {day for first, end in spans for day in range(max(first, period.first), end)}

    # [ekstra 5] The discount and the instalments go on each bill

    def bill_closing(self, line: Account, period: Period, last_day: Day) -> None:
        for commitment in self.commitments:
            if commitment.discount and period.tariffs:
                self._give_discount(line, commitment, period, last_day)
            if commitment.instalments_left:
                _charge_instalments(line, commitment, 1, self.clause(Topic.COMMIT), ())
        self.rests.clear()
        self.commitments = [e for e in self.commitments if e.instalments_left or e.runs(line)]

    def _give_discount(
        self, line: Account, commitment: Commitment, period: Period, last_day: Day
    ) -> None:
        first = max(commitment.signed, period.tariffs[0][0])
        end = min(commitment.ends_as_of_now(line), last_day + 1)
        # The commitment is extended by its days of rest, and has their discount then.
        resting = self._rest_days(line, period)
        days = sum(day not in resting for day in range(first, end))
        name, price = period_of(period.first), stated("discount", commitment.discount or 0)
        shares = (Share(name, "discount", price, days, period.end - period.first),)
        line.charge(
            Kind.DISCOUNT, -rounded(total_of(shares)), "ekstra 5", Basis.STATED,
            item=name, causes=(commitment.cause,), own=False, working=Proration(shares),
            assumes=("no_discount_at_rest",) if resting else (),
        )  # fmt: skip


def _objections(line: Account, target: Tariff, old: Tariff | None) -> list[Objection]:
    objections: list[Objection] = []
    if line.customer != "private" and target.terms in _PRIVATE_ONLY:
        objections.append((Kind.NOT_ELIGIBLE, _PRIVATE_ONLY[target.terms]))
    today = line.today
    opens, closes = (target.get(key, default=today) for key in ("offered_from", "offered_until"))
    within_optimum = old is not None and old.terms == target.terms == "optimum"
    if not opens <= today <= closes and not within_optimum:
        objections.append((Kind.TARIFF_CLOSED, _CLOSED.get(target.terms)))
    return objections


def _is_data_topup(option: Offer) -> bool:
    plain = option.get("in_minimum") is None and not option.get("monthly")
    return plain and bool(option.get("data"))


def _charge_instalments(
    line: Account, commitment: Commitment, count: int, clause: str | None, assumes: tuple[str, ...]
) -> None:
    commitment.instalments_left -= count
    details = {"count": count, "each": commitment.instalment, "left": commitment.instalments_left}
    line.charge(
        Kind.INSTALMENT, count * commitment.instalment, clause, Basis.STATED,
        causes=(commitment.cause,), own=False, details=details, assumes=assumes,
    )  # fmt: skip
