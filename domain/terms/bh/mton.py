"""BH Telecom's mTON ringback tones. Numbers in brackets are the articles of its terms."""

from attrs import Factory, define

from domain.calendar import NEVER, Instant, day_of, days_later, months_later, start_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.price import Price
from domain.line.account import Account, Why
from domain.money import Money
from domain.terms.bh.mton_commands import BASE_SET, Command, understand

_MELODY_MONTHS, _GIFT_MONTHS = 6, 1  # [13]
_GRACE_DAYS = 30  # [4]
_ALBUM_KEPT_MONTHS = 12  # [14]

Cost = tuple[Kind, Price, str, Why]  # a charge's kind, price, clause and reasons


@define(getstate_setstate=False, repr=False)
class Mton:
    since: Instant | None = None  # when the line subscribed; None while the service is off
    cause: int = 0
    fees_due: int = 0  # how many have fallen due since then
    unpaid: list[Instant] = Factory(list)
    album: dict[str, Instant] = Factory(dict)
    base: list[str] = Factory(list)
    assigned: dict[str, str] = Factory(dict)
    free_gifts: dict[str, Instant] = Factory(dict)  # they play, until then, with the service off
    album_kept_until: Instant | None = None
    fee_dated: bool = True  # if not, the next fee is at the latest time that it can be
    days_apart: int = 0  # of the fees, where a root cause has replaced the month

    @property
    def state(self) -> str:
        return "off" if self.since is None else "grace" if self.unpaid else "on"

    @property
    def next_fee(self) -> Instant | None:
        """[4] Counted from the day of subscribing, so a short month moves only its own date."""
        if self.since is None:
            return None
        if self.days_apart:
            return days_later(self.since, self.fees_due * self.days_apart)
        return months_later(self.since, self.fees_due)

    def valid(self, now: Instant) -> dict[str, Instant]:
        return {code: until for code, until in self.album.items() if until > now}

    @property
    def sounding(self) -> dict[str, Instant]:
        """Until when each melody can play, as the service now stands."""
        return self.album if self.since is not None else self.free_gifts

    def plays(self, now: Instant, caller: str | None) -> tuple[str, list[str]]:
        """[2, 6, 13] Why (assigned, base, default or nothing) and the melodies, one at random."""
        playable = [code for code, until in self.sounding.items() if until > now]
        if (chosen := self.assigned.get(caller or "")) and chosen in playable:
            return "assigned", [chosen]
        if base := [code for code in self.base if code in playable]:
            return "base", base
        return "nothing" if self.since is None else "default", []

    # [6] Commands

    def command(self, line: Account, text: str, charged: Money | None) -> Money | None:
        """Carry out a command, and return what is left of `charged` after its own costs."""
        command = understand(text)
        if command is None:
            line.refuses(Kind.UNKNOWN_COMMAND, "mton 16")
            return charged
        offered = line.edition.mton.get("melodies")
        unheard_of = command.code and offered and command.code not in (*offered, *self.album)
        why = Why(item=command.code, assumes=("unknown_melody",))
        if unheard_of and line.refuses(Kind.UNKNOWN_COMMAND, "mton 16", **why):
            return charged
        return _pay(line, self._carry_out(line, command), charged)

    def _carry_out(self, line: Account, command: Command) -> list[Cost]:
        match command.verb:
            case "buy" | "renew":
                return self._buy(line, command)
            case "give":
                return _give(line, command)
            case "join":
                return self._join(line)
            case "leave":
                if self.since is not None:
                    line.assumptions.update(["leaving_cancels_fee"] if self.unpaid else [])
                    self._switch_off(line)  # [5]
                else:
                    line.refuses(Kind.NOT_SUBSCRIBED, "mton 5")
            case "assign":
                self._assign(line, command)
            case "clear":
                self.assigned.clear()
                line.assume("base_melody")
        return []

    def _assign(self, line: Account, command: Command) -> None:
        code, target = command.code, command.target
        if code not in self.valid(line.now) and line.refuses(
            Kind.NOT_IN_ALBUM, "mton 6", item=code
        ):
            return
        if target == BASE_SET:
            self.base = [code]
            line.assume("base_melody")
        elif target:
            self.assigned[target] = code

    # [4, 10-13] Buying and renewing

    def _buy(self, line: Account, command: Command) -> list[Cost]:
        code, renewing = command.code, command.verb == "renew"
        never_held = renewing and code not in self.album
        if never_held and line.refuses(Kind.NOT_IN_ALBUM, "mton 11", item=code):
            return []
        still_valid = self.album.get(code, 0) > line.now
        until = months_later(self.album[code] if still_valid else line.now, _MELODY_MONTHS)
        price = _melody_price(line, code, "renewal" if still_valid else "price")
        why = Why(item=code, details={"until": until})
        costs = [(Kind.MELODY, price, "mton 10" if still_valid else "mton 4", why)]
        if self.since is None:
            costs.append(_first_fee(line))
        if _cannot_afford(line, costs, "mton 4"):
            return []
        self.album[code] = until
        self._place(command, joins_base=never_held or not renewing)
        if self.since is None:
            self._subscribe(line)
        return costs

    def _place(self, command: Command, *, joins_base: bool) -> None:
        """[6] A melody plays for the caller that is named with it, or else in the base set."""
        if command.target and command.target != BASE_SET:
            self.assigned[command.target] = command.code
        elif joins_base and command.code not in self.base:
            self.base.append(command.code)

    def _join(self, line: Account) -> list[Cost]:
        if self.since is not None and line.refuses(Kind.ALREADY_SUBSCRIBED, "mton 6"):
            return []
        costs = [_first_fee(line)]
        if _cannot_afford(line, costs, "mton 4"):
            return []
        self._subscribe(line)
        return costs

    def _subscribe(self, line: Account) -> None:
        self.since, self.fees_due, self.unpaid, self.album_kept_until = line.now, 1, [], None
        self.cause, self.fee_dated = line.fact.seq if line.fact else 0, True
        self.days_apart = line.edition.mton.get("days", default=0)

    def already_on(self, line: Account, opening: facts.Opened) -> None:
        """The records begin with the service on. `until` is when its next fee is due."""
        if opening.until is not None:
            self._subscribe(line)
            self.since, self.fees_due = opening.until, 0
        elif self.since is None:
            self._subscribe(line)
            self.fee_dated = False
            line.assume("opening_end")

    def fee_listed(self, line: Account) -> None:
        if self.since is not None and not self.fee_dated:
            self.since, self.fees_due, self.fee_dated = line.now, 0, True

    def _switch_off(self, line: Account) -> None:
        self.since, self.unpaid = None, []
        self.album_kept_until = months_later(line.now, _ALBUM_KEPT_MONTHS)

    # [2, 13] Accepting a gift

    def accept(self, line: Account, gift: facts.GiftAccepted) -> None:
        until = months_later(line.now, _GIFT_MONTHS if self.since is None else _MELODY_MONTHS)
        self.album[gift.item] = max(until, self.album.get(gift.item, 0))
        if self.since is None:
            self.free_gifts[gift.item] = until
        if gift.item not in self.base:
            self.base.append(gift.item)

    # [4, 5, 14] The monthly fee, its 30 days of grace, and the album of a line that left

    def next_due(self, line: Account) -> Instant:
        return min(self.next_fee or NEVER, self._grace_ends(line), self.album_kept_until or NEVER)

    def _grace_ends(self, line: Account) -> Instant:
        if not self.unpaid:
            return NEVER
        if line.reads("grace_end", "end_of_day"):
            return start_of(day_of(self.unpaid[0]) + _GRACE_DAYS + 1)
        return days_later(self.unpaid[0], _GRACE_DAYS)

    def time_passed(self, line: Account) -> None:
        causes = (self.cause,)
        if line.now >= self._grace_ends(line):
            details = {"due": self.unpaid[0], "balance": line.balance}
            self._switch_off(line)
            line.note(
                Event.LAPSED,
                Kind.MTON,
                "mton 4",
                item="mton",
                causes=causes,
                details=details,
                readings=("grace_end",),
            )
        if (due := self.next_fee) is not None and line.now >= due:
            self.fees_due += 1
            self.unpaid.append(due)
            self.collect(line)
            self.fee_dated = True
        if self.album_kept_until is not None and line.now >= self.album_kept_until:
            self.album_kept_until = None
            if self.valid(line.now):
                line.note(Event.ALBUM_REMOVABLE, None, "mton 14", causes=causes)

    def collect(self, line: Account) -> None:
        """Take the fees that are due, the oldest first, while the balance covers them."""
        price = line.edition.mton.price("fee")
        while self.unpaid and (not price.known or line.affords(price.amount)):
            due = self.unpaid.pop(0)
            clause = "mton 4" if due == line.now else "mton 5"
            why = Why(item="mton", causes=(self.cause,), own=False, details={"due": due})
            if not price.known and line.period is None:
                why["assumes"] = ("funds_unknown",)
            if not self.fee_dated:
                why["assumes"] = (*why.get("assumes", ()), "opening_end")
            line.charge_price(Kind.MTON_FEE, price, clause, line.claimed_for_renewal("mton"), **why)
            line.note(Event.RENEWED, Kind.MTON, clause, **why)


def _give(line: Account, command: Command) -> list[Cost]:
    """[7-9] The giver pays, whether or not the gift is accepted."""
    why = Why(item=command.code, details={"to": command.target or ""})
    costs = [(Kind.MELODY, _melody_price(line, command.code, "price"), "mton 9", why)]
    if line.edition.destination(command.target, None).network != "bh":
        refused = line.refuses(Kind.NOT_ELIGIBLE, "mton 7", **why)
    elif line.suspensions:
        refused = line.refuses(Kind.SUSPENDED, "mton 7", **why)
    else:
        refused = _cannot_afford(line, costs, "mton 7")
    return [] if refused else costs


def _melody_price(line: Account, code: str, key: str) -> Price:
    own = line.edition.mton.price("melody", code, key)
    return own if own.known else line.edition.mton.price(key)


def _first_fee(line: Account) -> Cost:
    return Kind.MTON_FEE, line.edition.mton.price("fee"), "mton 4", Why(item="mton")


def _cannot_afford(line: Account, costs: list[Cost], clause: str) -> bool:
    total = sum(price.amount for _, price, _, _ in costs)
    if not total or line.affords(total):
        return False
    details = {"balance": line.balance, "price": total}
    return line.refuses(Kind.INSUFFICIENT_FUNDS, clause, details=details)


def _pay(line: Account, costs: list[Cost], charged: Money | None) -> Money | None:
    """The operator's one figure covers the whole command, so the first unknown price takes it."""
    if charged is not None:
        charged = max(charged - sum(price.amount for _, price, _, _ in costs), 0)
    for kind, price, clause, why in costs:
        line.charge_price(kind, price, clause, charged, **why)
        if charged is not None and not price.known:
            charged = 0
    return charged
