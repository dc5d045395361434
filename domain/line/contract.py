"""An account together with the terms that govern it: what rating and billing act on."""

from domain.calendar import NEVER, Instant, start_of
from domain.line.account import Account
from domain.line.terms_interface import Terms


class Contract(Account):
    __slots__ = ("due", "terms")
    terms: Terms
    due: Instant  # when something next happens by itself

    def look_up_prices(self) -> None:
        self.edition = self.rules.prices.at(self.now)
        self.tariff = self.edition.tariff(self.tariff_name or "unknown")

    def schedule(self) -> None:
        self.due = min(
            self.edition.end,
            self.terms.next_due(self),
            NEVER if self.period is None else start_of(self.period.end),
            self.late[0].due if self.late else NEVER,
        )
