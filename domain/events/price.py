"""One price, with where it came from."""

from decimal import Decimal
from fractions import Fraction

from attrs import Factory, field, frozen

from domain.events.enums import Basis
from domain.money import Money, divide
from domain.translation import marked

# A price has up to 8 decimals, and 10 once VAT is added. It is kept whole, in these parts of a KM.
FINE_PER_KM = 10**10
FINE_PER_MONEY = 10**6
# A minute's 60 seconds and a megabyte's 1024 KB both divide this, so a unit's cost is whole too.
_UNITS = 15_360
COST_PER_MONEY = FINE_PER_MONEY * _UNITS

BASES = tuple(Basis)  # the firmest first
_RANKS = {basis: rank for rank, basis in enumerate(BASES)}


def weakest(*bases: Basis) -> Basis:
    found = bases[0] if bases else Basis.PUBLISHED
    for basis in bases:
        if _RANKS[basis] > _RANKS[found]:
            found = basis
    return found


def rounded_up(size: int, first: int, step: int) -> int:
    """Return the seconds or KB that are billed for `size` of them."""
    beyond_first = max(size - first, 0)
    return first + beyond_first + -beyond_first % step


UNLISTED = {Basis.UNKNOWN, Basis.CHARGED, Basis.INFERRED}  # no price list gives such a figure


@frozen(eq=False)
class Price:
    name: str  # its key in a price list, such as tariffs.ekstra-15.call.bih
    fine: int | None = None  # None when no price list gives it
    source: str = ""
    basis: Basis = Basis.UNKNOWN
    per: int = 1  # units that it buys: 60 seconds, 1024 KB, or one
    first: int = 1  # the billing interval, in seconds or KB
    step: int = 1
    setup: "Price | None" = None
    assumes: tuple[str, ...] = ()
    rivals: "tuple[Price, ...]" = ()  # of an inferred price: others that fit the records as well
    without_plan: "Price | None" = None  # takes its place while no plan runs
    on_plans: "dict[str, Price] | None" = None  # each takes its place while that plan runs
    borne_out: bool = False  # the operator's own records show it to hold with no plan too
    by_network: bool = False  # another mobile network has another price
    unit_cost: int | None = field(
        init=False,
        default=Factory(
            lambda self: None if self.fine is None else self.fine * _UNITS // self.per,
            takes_self=True,
        ),
    )

    @property
    def known(self) -> bool:
        return self.fine is not None

    @property
    def amount(self) -> Money:
        """What it costs once. Zero when it is unknown: ask `known` first."""
        return divide(self.fine or 0, FINE_PER_MONEY)

    @property
    def exact(self) -> Fraction:
        return Fraction(self.fine or 0, FINE_PER_MONEY)

    @property
    def km(self) -> Decimal | None:
        """With all its decimals, and at least two."""
        if self.fine is None:
            return None
        whole, decimals = divmod(self.fine, FINE_PER_KM)
        return Decimal(f"{whole}.{f'{decimals:010}'.rstrip('0'):0<2}")


def stated(name: str, amount: Money) -> Price:
    return Price(name, amount * FINE_PER_MONEY, marked("the line's records"), Basis.STATED)
