"""novotel's protection from overspending. Numbers in brackets are its clauses."""

from typing import ClassVar

from attrs import Factory, define

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts
from domain.events.enums import Event, Kind, Point, Topic
from domain.events.facts import LEVELS
from domain.events.outcomes import Contested
from domain.line.account import Account, Why
from domain.line.standing import Limit
from domain.line.state import LateCharge
from domain.money import FENING, Money, rounded
from domain.terms.shared.postpaid import Postpaid, doubts_on_spend

_LEVEL_CLAUSES = dict(
    zip(LEVELS, ("novotel 9", "novotel 12", "novotel 13", "novotel 14"), strict=True)
)
_ON_REQUEST = ("1_ZL", "2_ZL")  # the levels from which a subscriber may ask for the next
_EXEMPT = "3_ZL"


@define(getstate_setstate=False, eq=False, repr=False)
class Novotel(Postpaid):
    name: ClassVar[str] = "novotel"
    clauses: ClassVar[dict[Topic, str]] = {
        Topic.SCOPE: "novotel 1",
        Topic.USAGE: "novotel 4",
        Topic.BILL: "novotel 4",
        Topic.FEE: "novotel 4",
        Topic.OTHER: "novotel 4",
        Topic.OPTION: "novotel 4",
        Topic.FORFEIT: "novotel 4",
        Topic.BARRED: "novotel 17",
        Topic.LIMIT: "novotel 17",
    }

    presumes: ClassVar[tuple[str, ...]] = (*Postpaid.presumes, "novotel.presumed_level")
    # Usage that is presumed may take the spend past the base limit.
    completes_with: ClassVar[tuple[str, ...]] = (*Postpaid.completes_with, "novotel.presumed_level")

    level: str = "base"
    decided_limit: Money | None = None  # at 3_ZL
    told_of_limit: bool = False
    told: list[Money] = Factory(list)  # the thresholds whose notice has been owed
    paid_off: Money = 0  # the month's spend that a payment has cleared
    paid_while_suspended: Money = 0
    awaited_bill: int | None = None  # the place of the bill whose payment lifts a suspension
    asked: tuple[Instant, int] | None = None  # the first open request: its time and its fact
    granted: bool = False  # the level was given on request, and not by an exemption
    restored: Instant | None = None  # when the terms last lifted a suspension

    def order(self, line: Account, fact: facts.Fact) -> None:
        match fact:
            case facts.LimitLifted():
                self._lift_base_limit(line)
            case facts.LimitRequested():
                self._request(line, fact)
            case facts.LimitGranted():
                self._grant(line, fact)
            case facts.LimitDenied():
                self._close_request(line)
            case facts.Exempted():
                self.granted = False
                self._move_to(line, _EXEMPT, fact.limit)
            case _:
                super().order(line, fact)

    def opened(self, line: Account, fact: facts.Opened) -> None:
        self.level = fact.level or self.level
        self.granted = fact.level == "2_ZL" if fact.level else self.granted

    # [4, 9, 12-14, 16] The month's spend, and the limit that it is held against

    def limit(self, line: Account) -> Limit:
        lacks_fee = _fee_counts(line) and not line.tariff.monthly.known
        return Limit(self.level, self._amount(line), self._spend(line), lacks_fee)

    def _amount(self, line: Account) -> Money | None:
        if self.level == _EXEMPT and self.decided_limit is not None:
            return self.decided_limit
        return line.edition.ladder[self.level].limit

    def _spend(self, line: Account) -> Money:
        fee = line.tariff.monthly.amount if _fee_counts(line) else 0
        return self._charges(line) + fee

    def _charges(self, line: Account) -> Money:
        return (line.period.total if line.period else 0) - self.paid_off

    def _is_high(self, line: Account) -> bool:
        """Whether the spend, with the fee in it, has come to a notice or the limit."""
        most, limit = self._charges(line) + line.tariff.monthly.amount, self._amount(line)
        notices = line.edition.ladder[self.level].notices
        if (limit is None or most < limit) and (not notices or most <= notices[0]):
            return False
        line.consult("fee_in_spend")
        return True

    def _reached(self, line: Account) -> Money | None:
        """The limit, if the spend is at or above it."""
        limit = self._amount(line) if self._is_high(line) else None
        return limit if limit is not None and self._spend(line) >= limit else None

    def _suspends(self, line: Account) -> bool:
        return self.level != _EXEMPT or line.reads("exempt_limit", "suspends")

    def spent(self, line: Account, amount: Money, late: LateCharge | None = None) -> None:
        if not self._is_high(line):
            return
        spend, limit = self._spend(line), self._amount(line)
        causes = (late.cause,) if late else ()
        for threshold in line.edition.ladder[self.level].notices:
            if spend - amount <= threshold < spend and threshold not in self.told:  # [7, 12-14]
                self.told.append(threshold)
                details = {"spend": spend, "threshold": threshold}
                is_first = threshold == line.edition.ladder[self.level].notices[0]
                clause = "novotel 7" if is_first else _LEVEL_CLAUSES[self.level]
                line.note(Event.NOTIFIED, Kind.SPEND, clause, causes=causes, details=details)
        if limit is not None and spend >= limit and amount > 0:
            self._at_limit(line, limit, min(amount, spend - limit), late)

    def switched(self, line: Account) -> None:
        """Where the fee is part of the spend, a dearer tariff raises the spend at once."""
        if self._is_high(line) and _fee_counts(line) and line.period and line.period.tariffs[1:]:
            before = line.edition.tariff(line.period.tariffs[-2][1])
            self.spent(line, line.tariff.monthly.amount - before.monthly.amount)

    # [17, 18] At the limit

    def _at_limit(
        self, line: Account, limit: Money, over: Money = 0, late: LateCharge | None = None
    ) -> None:
        clause, details = _LEVEL_CLAUSES[self.level], {"spend": self._spend(line), "limit": limit}
        causes = (late.cause,) if late else ()
        why = Why(item=self.level, causes=causes, details=details, readings=("fee_in_spend",))
        if self.level == _EXEMPT:
            why["readings"] += ("exempt_limit",)
        if not self._suspends(line):
            if not self.told_of_limit:
                self.told_of_limit = True
                line.note(Event.LIMIT_REACHED, None, "novotel 17", **why)
            return
        if "limit" not in line.suspensions:
            line.note(Event.LIMIT_REACHED, None, clause, **why)
            line.suspensions["limit"], self.paid_while_suspended = line.today, 0
            line.note(Event.SUSPENSION, None, "novotel 17", **(why | Why(item="limit")))
        if late:
            why["readings"] += ("late_roaming",)
        if over and not (late and line.reads("late_roaming", "excused")):
            line.find(Kind.OVER_LIMIT, clause, over, **why)

    def used_while_suspended(self, line: Account, record: facts.Usage, *, uncovered: bool) -> None:
        if "limit" in line.suspensions and record.roaming and uncovered:
            line.find(Kind.BARRED_USAGE, "novotel 17", item="limit")
        elif line.suspensions.keys() != {"limit"}:
            super().used_while_suspended(line, record, uncovered=uncovered)

    def suspending(self, line: Account, fact: facts.Suspended) -> None:
        self.restored = None
        if fact.reason != "limit" or "limit" in line.suspensions:
            return
        self.paid_while_suspended = 0
        line.consult("fee_in_spend")
        _, limit, spend, lacks_fee = self.limit(line)
        at_limit = limit is not None and spend >= limit and self._suspends(line)
        if not at_limit and not self._warned(line, spend):
            details = {"spend": spend} | ({} if limit is None else {"limit": limit})
            assumes = doubts_on_spend(line, lacks_fee=lacks_fee) if self._suspends(line) else ()
            why = Why(item=self.level, details=details, assumes=assumes)
            line.find(Kind.WRONGFUL_SUSPENSION, "novotel 17", **why)

    def _warned(self, line: Account, spend: Money) -> bool:
        """Past this level's last notice, or given 1_ZL's or 2_ZL's earlier in the month."""
        if self.level not in _ON_REQUEST:
            return False
        last = {each: max(line.edition.ladder[each].notices, default=spend) for each in _ON_REQUEST}
        return spend > last[self.level] or any(each in self.told for each in last.values())

    # [17] Reactivation

    def money_received(self, line: Account, fact: facts.MoneyIn) -> None:
        if "limit" not in line.suspensions:
            return
        if self.awaited_bill is not None:
            self._lift_if_bill_paid(line)
            return
        if not isinstance(fact, facts.Credited):
            self.paid_while_suspended += fact.change
        spend, bills_paid = self._spend(line), line.bills_settled == len(line.bills)
        is_exact = isinstance(fact, facts.Paid | facts.ToppedUp) and fact.amount == rounded(
            spend, FENING
        )
        covered = min(self.paid_while_suspended, line.unspent - self.paid_off)
        if is_exact or (bills_paid and covered >= spend):
            if line.reads("payment_resets_spend", "yes"):
                self._count_from(self.paid_off + spend)
            details = {"paid": self.paid_while_suspended, "spend": spend}
            why = Why(item="payment", details=details, readings=("payment_resets_spend",))
            self._reactivate(line, why)

    def _count_from(self, paid_off: Money) -> None:
        self.paid_off, self.told_of_limit, self.told = paid_off, False, []

    def month_began(self, line: Account) -> None:
        self._count_from(0)
        if self.granted and line.reads("level_next_month", "reset"):
            self.level, self.decided_limit, self.granted = "1_ZL", None, False
        if "limit" in line.suspensions:
            if line.reads("new_month_lifts_suspension", "yes"):
                self._reactivate(line, _by_new_month(line, "new_month"))
            else:
                if self.awaited_bill is None:
                    self.awaited_bill = len(line.bills) - 1
                self._lift_if_bill_paid(line)
        super().month_began(line)

    def _lift_if_bill_paid(self, line: Account) -> None:
        if self.awaited_bill is None or self.awaited_bill >= line.bills_settled:
            return
        if self._reached(line) is not None and self._suspends(line):
            # The new month has meanwhile reached the limit too.
            self.awaited_bill, self.paid_while_suspended = None, max(line.unspent, 0)
        else:
            self._reactivate(line, _by_new_month(line, "bill_paid"))

    def _reactivate(self, line: Account, why: Why) -> None:
        self.resuming(line)
        del line.suspensions["limit"]
        self.restored = line.now
        line.note(Event.REACTIVATION, None, "novotel 17", **why)

    def resuming(self, line: Account) -> None:
        self._close_request(line)
        self.restored = self.awaited_bill = None

    def resumed_though_active(self, line: Account, fact: facts.Resumed) -> None:
        due, self.restored = self.restored, None
        if due is not None and line.now - due > DAY_SECONDS:
            point = Point.LATE_REACTIVATION
            line.contest(Contested(line.now, point, "novotel 17", fact.seq, details={"due": due}))

    def terminating(self, line: Account, fact: facts.Terminated) -> None:
        self._close_request(line)

    # [10-14, 16] Up the ladder

    def _lift_base_limit(self, line: Account) -> None:
        if self.level == "base":
            self._move_to(line, "1_ZL")
        else:
            line.refuses(Kind.NOT_ELIGIBLE, "novotel 10", item=self.level)

    def _request(self, line: Account, fact: facts.LimitRequested) -> None:
        may_ask = self.level in _ON_REQUEST and "limit" in line.suspensions
        if may_ask or not line.refuses(
            Kind.LIMIT_NOT_REACHED, self._request_clause, item=self.level
        ):
            self.asked = self.asked or (line.now, fact.seq)

    def _grant(self, line: Account, fact: facts.LimitGranted) -> None:
        if self.asked and line.now - self.asked[0] > DAY_SECONDS:
            asked, request = self.asked
            line.find(
                Kind.LATE_ANSWER, self._request_clause, causes=(request,), details={"asked": asked}
            )
        self.asked, self.granted = None, self.level in _ON_REQUEST or self.granted
        higher = LEVELS[min(LEVELS.index(self.level) + 1, len(LEVELS) - 1)]
        self._move_to(line, higher, self.decided_limit if fact.limit is None else fact.limit)

    def open_points(self, line: Account) -> list[Contested]:
        if self.asked is None or line.now - self.asked[0] <= DAY_SECONDS:
            return []
        (asked, request), clause = self.asked, self._request_clause
        details = {"asked": asked}
        return [Contested(asked + DAY_SECONDS, Point.NO_ANSWER, clause, request, details=details)]

    def _close_request(self, line: Account) -> None:
        for point in self.open_points(line):
            line.contest(point)
        self.asked = None

    @property
    def _request_clause(self) -> str:
        return "novotel 13" if self.level == "2_ZL" else "novotel 12"

    def _move_to(self, line: Account, level: str, decided_limit: Money | None = None) -> None:
        self.level, self.told_of_limit = level, False
        self.decided_limit = decided_limit if level == _EXEMPT else None
        reached = self._reached(line)
        if "limit" in line.suspensions and (reached is None or not self._suspends(line)):
            self._reactivate(line, Why(item=level, details={"spend": self._spend(line)}))
        if reached is not None:
            self._at_limit(line, reached)


def _fee_counts(line: Account) -> bool:
    return line.rules.readings["fee_in_spend"] == "yes"


def _by_new_month(line: Account, item: str) -> Why:
    return Why(item=item, causes=(line.tariff_cause,), readings=("new_month_lifts_suspension",))
