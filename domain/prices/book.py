"""All the price lists of a run, and the edition of them that is in force at an instant."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from domain.calendar import NEVER, Instant
from domain.errors import InputError
from domain.events.enums import Basis
from domain.events.facts import LEVELS
from domain.money import VAT_PERCENT, Money, from_km
from domain.names import folded, remedy
from domain.prices.numbering import Numbering, international
from domain.prices.pricelist import ALWAYS, VAT_RATE, Figure, Layer, Path, PriceList
from domain.prices.schema import GROUPS, OPERATORS
from domain.prices.tariff import Offer, Section, Tariff
from domain.registry.operators import TERMS
from domain.translation import tr


class Rung(NamedTuple):
    """One of novotel's levels: its limit, and the spends at which a notice is owed."""

    limit: Money | None
    notices: tuple[Money, ...]


class PriceBook:
    """`tiers` run from the weakest to the strongest. In a tier, the later date or list wins."""

    def __init__(self, *tiers: Sequence[PriceList]) -> None:
        self.lists = [price_list for tier in tiers for price_list in tier]
        self._tiers = tiers
        self._layers = [layer for tier in tiers for layer in _by_start(tier)]
        edges = {edge for layer in self._layers for edge in (layer.start, layer.end)}
        self._edges = sorted(edges | {ALWAYS, NEVER})
        self._editions: dict[int, Edition] = {}
        self.terms = self._terms_of_tariffs()
        for price_list in self.lists:
            if price_list.basis in (Basis.PRICE_LIST, Basis.INFERRED):
                self._check(price_list)

    def _terms_of_tariffs(self) -> dict[str, str]:
        """A tariff's terms are for good, and the first list to name them says."""
        terms: dict[str, str] = {}
        for path, figure in self._figures():
            if path[0] == "tariffs" and path[2] == "terms":
                terms.setdefault(path[1], figure.value)
        return terms

    def at(self, moment: Instant) -> "Edition":
        index = bisect_right(self._edges, moment)
        if index not in self._editions:
            layers = [layer for layer in self._layers if layer.start <= moment < layer.end]
            self._editions[index] = Edition(self, layers, self._edges[index])
        return self._editions[index]

    def editions(self) -> Iterator[tuple[Instant, "Edition"]]:
        """Each edition with its start, in order of time."""
        return ((start, self.at(start)) for start in self._edges[:-1])

    def changes_between(self, first: Instant, last: Instant) -> list[Instant]:
        """When some price list begins or stops, from `first` to `last`."""
        return [edge for edge in self._edges[1:-1] if first <= edge <= last]

    def names(self, section: str) -> tuple[str, ...]:
        """The tariffs, plans or options that any list names, at any date."""
        names = (path[1] for path, _ in self._figures() if path[0] == section)
        return tuple(name for name in dict.fromkeys(names) if name not in GROUPS)

    def overlaid(self, layers: Sequence[Layer]) -> "PriceBook":
        """Return the book with these figures above all of its lists."""
        return PriceBook(*self._tiers, [PriceList("", "", Basis.PUBLISHED, "", tuple(layers))])

    @cached_property
    def without_inferred(self) -> "PriceBook":
        return PriceBook(*([e for e in t if e.basis != Basis.INFERRED] for t in self._tiers))

    @cached_property
    def stop_codes(self) -> frozenset[str]:
        return frozenset(fig.value for path, fig in self._figures() if path[-1] == "ussd_off")

    @cached_property
    def toggle_codes(self) -> frozenset[str]:
        return frozenset(fig.value for path, fig in self._figures() if path[-1] == "ussd")

    @cached_property
    def digest(self) -> str:
        """Of the figures and their order, so a comment or a line end does not change it."""
        from hashlib import sha256

        layers = [(each.start, each.end, list(each.figures.items())) for each in self._layers]
        return sha256(ascii(layers).encode()).hexdigest()

    def _figures(self) -> Iterator[tuple[Path, Figure]]:
        for layer in self._layers:
            yield from layer.figures.items()

    def _check(self, price_list: PriceList) -> None:
        """Find what is wrong only beside the other lists, such as a misspelt tariff."""
        for layer in price_list.layers:
            for path, figure in layer.figures.items():
                if cause := self._fault(path, figure, self.at(layer.start)):
                    raise InputError(f"{price_list.file}: {'.'.join(path)}: " + cause)

    def _fault(self, path: Path, figure: Figure, edition: "Edition") -> str | None:
        section, name = path[:2]
        tariffs = [*self.terms, *GROUPS]
        if section == "tariffs" and path[2] == "terms" and figure.value != self.terms[name]:
            return tr(
                '{name} is under "{terms}". Give a new tariff a name of its own.',
                name=name,
                terms=self.terms[name],
            )
        if section == "tariffs":
            return self._tariff_fault(name, path[2], tariffs)
        if section not in ("plans", "options"):
            return None
        named = figure.value if path[2] == "tariffs" else ()
        if unknown := next((each for each in named if each not in tariffs), None):
            return tr(
                '"{tariff}" is not a tariff. {remedy}',
                tariff=unknown,
                remedy=remedy(unknown, tariffs),
            )
        return self._offer_fault(section, name, edition)

    def _offer_fault(self, section: str, name: str, edition: "Edition") -> str | None:
        twins = [other for other in self.names(section) if folded(other) == folded(name)]
        if twins[0] != name:
            return tr('write this name as "{twins}".', twins=twins[0])
        plan = edition.plans.get(name) if section == "plans" else None
        if plan and not plan.get("days"):
            others = [other for other in self.names(section) if other != name]
            return tr(
                "a new plan needs its days, as days = 30. {remedy}", remedy=remedy(name, others)
            )
        return None

    def _tariff_fault(self, name: str, key: str, tariffs: list[str]) -> str | None:
        if name not in tariffs:
            return tr(
                '"{name}" is not a known tariff. {remedy} For a new one add terms = "eronet" (or '
                "{operators}).",
                name=name,
                remedy=remedy(name, self.terms),
                operators=", ".join(OPERATORS),
            )
        if name in GROUPS:
            return tr("give this for one tariff, not a group.") if key in _OWN_KEYS else None
        monthly = TERMS[self.terms[name]].monthly
        if key == "minimum" and key not in monthly:
            return tr("only Eronet's tariffs have a minimum. A monthly fee is written as fee.")
        if key == "fee" and key not in monthly:
            return tr(
                "this tariff has no monthly fee. Eronet's minimum spend is written as minimum."
            )
        return None


def _by_start(tier: Sequence[PriceList]) -> list[Layer]:
    return sorted((layer for each in tier for layer in each.layers), key=lambda layer: layer.start)


_OWN_KEYS = ("terms", "minimum", "fee")


class Edition:
    """The figures in force until `end`, when some price list begins or stops."""

    def __init__(self, book: PriceBook, layers: list[Layer], end: Instant) -> None:
        self._book, self._layers, self.end = book, layers, end
        self._tariffs: dict[str, Tariff] = {}
        rates = [layer.figures[VAT_RATE].value for layer in layers if VAT_RATE in layer.figures]
        self.vat_percent = Fraction(rates[-1] if rates else VAT_PERCENT)
        self.destination = self._numbering().destination

    def tariff(self, name: str) -> Tariff:
        """A tariff that no list names has no terms and no prices."""
        if name not in self._tariffs:
            terms = self._book.terms.get(name, "unknown")
            groups = ("all", OPERATORS.get(terms, ""), name)
            figures = self._under(*(("tariffs", group) for group in groups))
            self._tariffs[name] = Tariff(name, terms, figures)
        return self._tariffs[name]

    @cached_property
    def plans(self) -> dict[str, Offer]:
        return self._offers("plans")

    @cached_property
    def options(self) -> dict[str, Offer]:
        return self._offers("options")

    @cached_property
    def mton(self) -> Section:
        return Section(("mton",), self._under(("mton",)))

    @cached_property
    def limits(self) -> Section:
        return Section(("limits",), self._under(("limits",)))

    @cached_property
    def ladder(self) -> dict[str, Rung]:
        limits = self.limits
        return {
            level: Rung(
                limits.price(level, "limit").amount if limits.get(level, "limit") else None,
                tuple(sorted(map(from_km, limits.get(level, "notices", default=())))),
            )
            for level in LEVELS
        }

    @cached_property
    def calendar(self) -> Section:
        return Section(("calendar",), self._under(("calendar",)))

    @cached_property
    def numbers(self) -> Section:
        """By entry, so a later list adds a block or moves one without repeating the rest."""
        networks: dict[Path, Figure] = {
            (international(entry),): figure._replace(value=path[1])
            for layer in self._layers
            for path, figure in layer.figures.items()
            if path[0] == "numbers"
            for entry in figure.value
        }
        return Section(("numbers",), networks)

    @cached_property
    def ussd(self) -> dict[str, tuple[str, str]]:
        """A code's key in the price list (ussd_on, ussd_off, ussd) and its plan or option."""
        return {
            offer.get(key): (key, offer.name)
            for offer in (*self.plans.values(), *self.options.values())
            for key in ("ussd_on", "ussd_off", "ussd")
            if offer.get(key)
        }

    def _offers(self, section: str) -> dict[str, Offer]:
        found = {name: self._under((section, name)) for name in self._book.names(section)}
        return {name: Offer((section, name), figures) for name, figures in found.items() if figures}

    def _under(self, *headings: Path) -> dict[Path, Figure]:
        percent = self.vat_percent
        return {
            path[len(heading) :]: figure if percent == VAT_PERCENT else figure.at_vat(percent)
            for layer in self._layers
            for heading in headings
            for path, figure in layer.figures.items()
            if path[: len(heading)] == heading
        }

    def _numbering(self) -> Numbering:
        networks = {entry: figure.value for (entry,), figure in self.numbers.figures.items()}
        keys = (path[-1] for layer in self._layers for path in layer.figures)
        return Numbering(networks, frozenset(key for key in keys if key.lstrip("+").isdecimal()))
