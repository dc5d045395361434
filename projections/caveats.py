"""What every report on a line must say: what is unknown, made up or assumed."""

from datetime import date

from domain.calendar import NEVER, day_of
from domain.events.enums import Basis, Stage
from domain.line.aggregate import Line
from domain.prices.pricelist import ALWAYS
from domain.rules import TERMS_IN_FORCE
from domain.terms.assumptions import ASSUMPTIONS
from domain.translation import is_message, marked, tr

EXAMPLE_PRICES = marked("This rests on the example prices, which are made up.")
INFERRED_PRICES = marked(
    "Inferred prices are the operator's usual ones. A charge above them shows that it was "
    "inconsistent, not that its usual price is the lawful one."
)
OPERATORS_FIGURES = marked(
    "Where no price list gives a price, the operator's own charged amount is used, unchecked."
)
OF_BASES = {
    Basis.INFERRED: INFERRED_PRICES,
    Basis.EXAMPLE: EXAMPLE_PRICES,
    Basis.CHARGED: OPERATORS_FIGURES,
}
NO_START = marked(
    "The records have no activate or open before these facts, so they were not "
    "priced. Give --tariff NAME and --balance KM."
)
NO_PRICE = marked(
    "No price is known for {names}, so totals leave that out. Run `tefter prices template "
    "{operator} --output prices.toml`, fill it in, and pass --prices prices.toml."
)
LOOKS_PARTIAL = marked(
    "The records look partial, and nothing is presumed here. `tefter reconcile` says what they may "
    "lack, and its --save-presumed writes that as rows to add."
)
_ENOUGH_SIGNS = 2
ASSUMED = marked("Assumed: {says}")
_NAMED = 4
RANGES_WHEN_RECONCILED = {"blank_subsidy"}  # so no verdict rests on them


def assumed(message: str) -> str:
    """Translate a marked assumption, and say that it is one."""
    return tr(ASSUMED, says=tr(message))


def is_assumption(caveat: str) -> bool:
    return is_message(caveat, ASSUMED)


def is_missing_price(caveat: str) -> bool:
    return is_message(caveat, NO_PRICE)


def missing_prices(line: Line) -> list[str]:
    """List the prices that a figure lacked, and the monthly one that the running bill will lack."""
    names = list(line.missing)
    if line.period is not None and line.period.tariffs and not line.tariff.monthly.known:
        names.append(line.tariff.monthly.name)
    return sorted(set(names))


def never_started(line: Line) -> bool:
    return line.stage == Stage.UNOPENED and "no_service" in line.findings


def caveats(line: Line, *, is_reconciled: bool = False) -> list[str]:
    found = [tr(NO_START)] if never_started(line) else []
    if line.signs_of_gaps >= _ENOUGH_SIGNS and not is_reconciled and not line.rules.whole:
        found.append(tr(LOOKS_PARTIAL))
    if missing := missing_prices(line):
        names = ", ".join(missing[:_NAMED])
        if len(missing) > _NAMED:
            names = tr("{names} and {count} more", names=names, count=len(missing) - _NAMED)
        operator = line.tariff.operator or "OPERATOR"
        found += [tr(NO_PRICE, names=names, operator=operator), *_about_dates(line)]
    found += [tr(caveat) for basis, caveat in OF_BASES.items() if basis in line.bases]
    assumptions = line.assumptions - RANGES_WHEN_RECONCILED if is_reconciled else line.assumptions
    found += [assumed(ASSUMPTIONS[name]) for name in sorted(assumptions)]
    return found + _judged_by_later_terms(line)


def _about_dates(line: Line) -> list[str]:
    """A list that has the price, but not for that day, is the other usual cause."""
    first_layers = [each.layers[0] for each in line.rules.prices.lists]
    dated = any((layer.start, layer.end) != (ALWAYS, NEVER) for layer in first_layers)
    return [tr("A dated list holds only between its from and until.")] if dated else []


def _judged_by_later_terms(line: Line) -> list[str]:
    return [
        tr(
            "The {title} terms are in force from {day}. "
            "Earlier events are judged by that text, though another then applied.",
            title=TERMS_IN_FORCE[terms][0],
            day=TERMS_IN_FORCE[terms][1],
        )
        for terms, since in line.first_under.items()
        if terms in TERMS_IN_FORCE and date.fromordinal(day_of(since)) < TERMS_IN_FORCE[terms][1]
    ]
