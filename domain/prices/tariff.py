"""What a tariff, a plan or an option is at one time, from the figures then in force."""

import re
from collections.abc import Mapping
from typing import Any

from attrs import evolve

from domain.events.enums import Basis
from domain.events.facts import MOBILE_NETWORKS
from domain.events.price import Price, weakest
from domain.prices.numbering import Destination
from domain.prices.pricelist import Figure, Path
from domain.prices.root_cause import EVERY_CALL, LEFT_OUT, ON_PLAN
from domain.prices.schema import NO_PLAN, OPERATORS
from domain.registry.description import TermsEntry
from domain.registry.operators import TERMS

_PER = {"call": 60, "call_out": 60, "call_in": 60, "data": 1024}
_NO_TERMS = TermsEntry("", monthly=("fee",))
_BONUSES = {("call", "bih"): "minutes", ("sms", "bih"): "sms", ("data",): "data"}


class Section:
    """The figures under one heading of the price lists, such as plans.dopuna-l."""

    def __init__(self, heading: Path, figures: Mapping[Path, Figure]) -> None:
        self.heading, self.name, self.figures = heading, heading[-1], figures

    def get(self, *path: str, default: Any = None) -> Any:
        figure = self.figures.get(path)
        return default if figure is None else figure.value

    def price(self, *path: str, per: int = 1) -> Price:
        name = ".".join((*self.heading, *path))
        if figure := self.figures.get(path):
            return Price(name, figure.value, figure.source, figure.basis, per)
        return Price(name, per=per)


class Offer(Section):
    """A plan or an option."""

    def is_for(self, tariff: "Tariff") -> bool:
        names = self.get("tariffs", default=("all",))
        return any(name in ("all", tariff.operator, tariff.name) for name in names)

    @property
    def is_described(self) -> bool:
        """Whether a list says what it is. An inferred price does not tell if it is monthly."""
        return any(figure.basis is not Basis.INFERRED for figure in self.figures.values())

    @property
    def has_contents(self) -> bool:
        return any((unit,) in self.figures for unit in ("minutes", "sms", "data"))


class Tariff(Section):
    def __init__(self, name: str, terms: str, figures: Mapping[Path, Figure]) -> None:
        super().__init__(("tariffs", name), figures)
        self.terms, self.operator = terms, OPERATORS.get(terms)
        self.entry = TERMS.get(terms, _NO_TERMS)
        self.has_minimum = "minimum" in self.entry.monthly and ("fee",) not in figures
        self.monthly = self.price("minimum" if self.has_minimum else "fee")
        self.roams_as_at_home: tuple[str, ...] = self.get("roaming", "allowances", default=())
        # Only a root cause gives these three: see `edits`.
        self.left_out = frozenset(path[1:] for path in figures if path[0] == LEFT_OUT)
        self.sets_up_every_call = (EVERY_CALL,) in figures
        self._plans_priced = {path[1] for path in figures if path[0] == ON_PLAN}
        self.data = self._usage_price("data", [("data",)])
        self._found: dict[tuple[str, Destination | str], Price] = {}

    @property
    def size(self) -> int | None:
        """The number in the name, which for Eronet's tariffs follows the minimum."""
        number = re.search(r"-([0-9]+)$", self.name)
        return int(number[1]) if number else None

    def leaves_out(self, allowance: Path, destination: Destination | None) -> bool:
        """Whether an allowance, named by origin, source and unit, is kept from such a record."""
        keys = (
            destination.keys[: destination.keys.index(destination.network) + 1]
            if destination
            else ()
        )
        return any((*allowance, key) in self.left_out for key in ("all", *keys))

    def figure_for(self, paths: list[Path]) -> Figure | None:
        """Return the figure that gives a price, of those that might, the narrowest first."""
        path = self._narrowest(paths)
        return self.figures[path] if path else None

    def at_home(self, service: str, destination: Destination) -> Price:
        try:
            return self._found[service, destination]
        except KeyError:
            paths: list[Path] = [(service, key) for key in destination.keys]
            price = self._usage_price(service, paths)
            if "mobile" in destination.keys and self._differs_by_network(service):
                price = evolve(price, by_network=True)
            return self._found.setdefault((service, destination), price)

    def _differs_by_network(self, service: str) -> bool:
        wider: list[Path] = [(service, "mobile"), (service, "bih")]
        paths = (self._narrowest([(service, name), *wider]) for name in MOBILE_NETWORKS)
        figures = (self.figures[path] for path in paths if path)
        return len({(each.value, each.interval, each.setup) for each in figures}) > 1

    def roaming(self, service: str, country: str) -> Price:
        if (service, country) not in self._found:
            paths: list[Path] = [("roaming", country, service), ("roaming", service)]
            self._found[service, country] = self._usage_price(service, paths)
        return self._found[service, country]

    def favourite(self, network: str = "") -> Price:
        """Only a root cause makes it turn on the network, as a set-up fee to one of them does."""
        if ("favourite", network) not in self._found:
            paths: list[Path] = [("call", "favourite", network), ("call", "favourite")]
            self._found["favourite", network] = self._usage_price("call", paths)
        return self._found["favourite", network]

    def _usage_price(self, service: str, paths: list[Path]) -> Price:
        """Return the narrowest price given, or else an unknown one under the widest name."""
        price = self._price_at(service, self._narrowest(paths) or paths[-1])
        if price.known and self._bonus_is_unknown(paths[-1]):
            price = _assuming(price, "no_bonus")
        if on_plans := self._on_plans(service, paths):
            price = evolve(price, on_plans=on_plans)
        own = self._narrowest([(NO_PLAN, *path) for path in paths])
        return _with_no_plan_price(price, self._price_at(service, own)) if own else price

    def _on_plans(self, service: str, paths: list[Path]) -> dict[str, Price]:
        return {
            plan: self._price_at(service, own)
            for plan in self._plans_priced
            if (own := self._narrowest([(ON_PLAN, plan, *path) for path in paths]))
        }

    def _narrowest(self, paths: list[Path]) -> Path | None:
        """Any list's price wins over an inferred one, however wide its key."""
        given = (path for path in paths if path in self.figures)
        return min(given, key=lambda path: self.figures[path].basis is Basis.INFERRED, default=None)

    def _price_at(self, service: str, path: Path) -> Price:
        price, figure = self.price(*path, per=_PER.get(service, 1)), self.figures.get(path)
        if figure and figure.basis is Basis.INFERRED:
            rivals = tuple(_as_given(price, each) for each in figure.rivals)
            return evolve(_as_given(price, figure), rivals=rivals)
        if service.startswith("call"):
            return self._with_interval(price, path, figure)
        return _as_given(price, figure) if figure else price

    def _with_interval(self, price: Price, path: Path, figure: Figure | None) -> Price:
        setup = self.price("setup") if ("setup",) in self.figures and "call" in path else None
        if figure and figure.setup is not None:
            setup = Price(f"{price.name}.setup", figure.setup, figure.source, figure.basis)
        if interval := (figure and figure.interval) or self.get("interval"):
            return evolve(price, first=interval[0], step=interval[1], setup=setup)
        if price.known:
            return _assuming(evolve(price, first=60, step=60, setup=setup), "interval")
        return _assuming(evolve(price, setup=setup), "exact_seconds")

    def _bonus_is_unknown(self, widest: Path) -> bool:
        """Whether the terms speak of a bonus that the price list has left out."""
        bonus = _BONUSES.get(widest) if self.entry.has_bonuses else None
        return bonus is not None and ("included", bonus) not in self.figures


def _as_given(price: Price, figure: Figure) -> Price:
    """Return the price with the figure's own interval and set-up fee, and none of the tariff's."""
    first, step = figure.interval or ((60, 60) if price.per == _PER["call"] else (1, 1))
    setup = figure.setup and Price(f"{price.name}.setup", figure.setup, figure.source, figure.basis)
    return evolve(price, fine=figure.value, first=first, step=step, setup=setup or None)


def _with_no_plan_price(price: Price, other: Price) -> Price:
    if other.basis is not Basis.INFERRED:
        return evolve(price, without_plan=other)
    if price.basis is not Basis.PUBLISHED:
        return price
    alike = (other.fine, other.first, other.step) == (price.fine, price.first, price.step)
    if alike and other.setup is None:
        return evolve(price, borne_out=True)
    return evolve(price, without_plan=other)


def _assuming(price: Price, assumption: str) -> Price:
    basis = weakest(price.basis, Basis.ASSUMED)
    return evolve(price, basis=basis, assumes=(*price.assumes, assumption))
