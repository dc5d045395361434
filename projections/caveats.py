"""What every report on a line must say: what is unknown, made up or assumed."""

from datetime import date

from domain.calendar import NEVER, day_of
from domain.line.aggregate import Line
from domain.prices.pricelist import ALWAYS
from domain.rules import TERMS_IN_FORCE
from domain.terms.assumptions import ASSUMPTIONS

EXAMPLE_PRICES = "This rests on the example prices, which are made up."
OPERATORS_FIGURES = (
    "Where no price list gives a price, the operator's own charged amount is used, unchecked."
)
NO_START = (
    "The records have no activate or open before these facts, so they were not priced. "
    "Give --tariff NAME and --balance KM."
)
_NAMED = 4


def missing_prices(line: Line) -> list[str]:
    """Prices that a figure lacked, and the monthly one that the running bill will lack."""
    names = list(line.missing)
    if line.period is not None and line.period.tariffs and not line.tariff.monthly.known:
        names.append(line.tariff.monthly.name)
    return sorted(set(names))


def never_started(line: Line) -> bool:
    return line.stage == "unopened" and "no_service" in line.findings


def caveats(line: Line) -> list[str]:
    found = [NO_START] if never_started(line) else []
    if missing := missing_prices(line):
        more = f" and {len(missing) - _NAMED} more" if len(missing) > _NAMED else ""
        found.append(
            f"No price is known for {', '.join(missing[:_NAMED])}{more}, so totals leave that out. "
            f"Run `tefter prices template {line.tariff.operator or 'OPERATOR'} --output "
            "prices.toml`, fill it in, and pass --prices prices.toml." + _about_dates(line)
        )
    if "example" in line.bases:
        found.append(EXAMPLE_PRICES)
    if "charged" in line.bases:
        found.append(OPERATORS_FIGURES)
    found += [f"Assumed: {ASSUMPTIONS[name]}" for name in sorted(line.assumptions)]
    return found + _judged_by_later_terms(line)


def _about_dates(line: Line) -> str:
    """A list that has the price, but not for that day, is the other usual cause."""
    first_layers = [each.layers[0] for each in line.rules.prices.lists]
    dated = any((layer.start, layer.end) != (ALWAYS, NEVER) for layer in first_layers)
    return " A dated list holds only between its from and until." if dated else ""


def _judged_by_later_terms(line: Line) -> list[str]:
    return [
        f"The {TERMS_IN_FORCE[terms][0]} terms are in force from {TERMS_IN_FORCE[terms][1]}. "
        "Earlier events are judged by that text, though another then applied."
        for terms, since in line.first_under.items()
        if terms in TERMS_IN_FORCE and date.fromordinal(day_of(since)) < TERMS_IN_FORCE[terms][1]
    ]
