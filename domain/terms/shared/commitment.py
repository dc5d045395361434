"""An Eronet commitment of 12 or 24 months: its end, its instalments and what leaving it costs."""

from attrs import Factory, define

from domain.calendar import Day, month_of, period_of
from domain.events.enums import Basis
from domain.events.outcomes import Penalty, Share, total_of
from domain.events.price import weakest
from domain.line.account import Account
from domain.line.standing import RunningCommitment
from domain.money import FENING, Money, rounded


@define(getstate_setstate=False, repr=False)
class Commitment:
    cause: int
    signed: Day
    months: int
    ends: Day  # the first day free of it, without a suspension that is still going on
    subsidy: Money | None
    discount: Money | None
    instalment: Money
    instalments_left: int
    may_grow_by_any: bool  # its terms do not limit [16] to a suspension on request
    extensions: list[tuple[Day, Day]] = Factory(list)  # suspensions: from, up to

    def suspended_since(self, line: Account) -> Day | None:
        others = [day for reason, day in line.suspensions.items() if reason != "request"]
        if others and self.may_grow_by_any and line.reads("extended_by", "any_suspension"):
            return min(line.suspensions.values())
        return line.suspensions.get("request")

    def end_today(self, line: Account) -> None:
        self.ends = min(line.today, self.suspended_since(line) or line.today)

    def pause(self, line: Account) -> tuple[Day, Day] | None:
        """[16] The days that a suspension has added so far, if one is going on."""
        since = self.suspended_since(line)
        if since is None or since >= self.ends:
            return None
        return max(since, self.signed), line.today

    def ends_as_of_now(self, line: Account) -> Day:
        pause = self.pause(line)
        return self.ends + max(pause[1] - pause[0], 0) if pause else self.ends

    def runs(self, line: Account) -> bool:
        return line.today < self.ends_as_of_now(line)

    def extend(self, line: Account) -> None:
        """The suspension ends, and its days are added for good."""
        pause = self.pause(line)
        if pause and pause[1] > pause[0]:
            self.ends = self.ends_as_of_now(line)
            self.extensions.append(pause)

    def standing(self, line: Account) -> RunningCommitment:
        spans = tuple(filter(None, (*self.extensions, self.pause(line))))
        penalty = self.penalty(line, line.today + 1)
        return RunningCommitment(
            self.cause, self.signed, self.months, self.subsidy, self.discount, spans, penalty,
            readings=("remaining_minimums",) if penalty.shares else (),
        )  # fmt: skip

    def penalty(self, line: Account, first_unserved: Day) -> Penalty:
        """[optimum 17, ekstra 17] On the tariff that the line has now."""
        ends = self.ends_as_of_now(line)
        if not self.subsidy and not self.discount:
            return Penalty(0, None, None, (), ends, Basis.PUBLISHED)
        shares, minimum = _remaining_months(line, first_unserved, ends), line.tariff.monthly
        if shares and not minimum.known:
            return Penalty(None, self.subsidy, None, shares, ends, Basis.UNKNOWN)
        remaining = rounded(total_of(shares), FENING)
        amount = min(self.subsidy, remaining) if self.subsidy else remaining
        basis = weakest(Basis.PUBLISHED, *(share.price.basis for share in shares))
        return Penalty(amount, self.subsidy or None, remaining, shares, ends, basis)


def _remaining_months(line: Account, day: Day, ends: Day) -> tuple[Share, ...]:
    shares = []
    while day < ends:
        first, next_month = month_of(day)
        days, length = min(ends, next_month) - day, next_month - first
        if days == length or line.rules.readings["remaining_minimums"] == "by_day":
            shares.append(
                Share(period_of(day), line.tariff.name, line.tariff.monthly, days, length)
            )
        day = next_month
    return tuple(shares)
