"""How two replays differ, as text and as rows."""

from collections.abc import Sequence

from cli.terminal.output import Output, figure, km, shown
from domain.translation import tr
from projections.whatif.effect import Effect, MovedOutcome, NamedFact
from projections.wording.codes import code_in_words

OUTCOME_COLUMNS = (
    "at", "change", "event", "kind", "description", "before", "after", "clause", "source",
)  # fmt: skip
_FACTS_SHOWN, _OUTCOMES_SHOWN = 10, 20


def outcome_row(outcome: MovedOutcome) -> list[object]:
    return [getattr(outcome, key) for key in OUTCOME_COLUMNS]


def print_facts(out: Output, facts: Sequence[NamedFact], label: str = "") -> None:
    for fact in facts[:_FACTS_SHOWN]:
        out.paragraph(f"{fact.description}  ({fact.source})", f"  {label}{shown(fact.at)}  ")
    _print_rest(out, len(facts) - _FACTS_SHOWN)


def print_effect(out: Output, effect: Effect, sides: tuple[str, str]) -> None:
    out.line()
    out.paragraph(in_words(effect))
    print_figures(out, effect, sides)
    print_outcomes(out, effect, sides)


def in_words(effect: Effect) -> str:
    moves = [
        f"{name} {km(abs(amount))} " + (tr("higher") if amount > 0 else tr("lower"))
        for name, amount in (
            (tr("the balance is"), effect.balance),
            (tr("charges are"), effect.charges),
        )
        if amount
    ]
    if not moves:
        return (
            tr("No money moves.")
            if effect.outcomes or effect.figures
            else tr("No outcome changes.")
        )
    sentence = tr(" and ").join(moves)
    return f"{sentence[0].upper()}{sentence[1:]}."


def print_figures(out: Output, effect: Effect, sides: tuple[str, str]) -> None:
    if effect.figures:
        out.line()
        rows = (
            (code_in_words(e.name.replace("_", " ")), e.before or "-", e.after or "-")
            for e in effect.figures
        )
        out.table(("", *sides), rows, indent="  ")


def print_outcomes(out: Output, effect: Effect, sides: tuple[str, str]) -> None:
    if effect.outcomes:
        out.line()
        rows = (
            (
                e.at,
                code_in_words(e.change),
                figure(e.before),
                figure(e.after),
                e.description,
                e.clause,
            )
            for e in effect.outcomes[:_OUTCOMES_SHOWN]
        )
        out.table(
            (tr("When"), "", *sides, tr("Outcome"), tr("Clause")), rows, right=sides, indent="  "
        )
        _print_rest(out, len(effect.outcomes) - _OUTCOMES_SHOWN)


def _print_rest(out: Output, count: int) -> None:
    if count > 0:
        out.line(tr("  and {count:,} more; --format json lists them all", count=count), dim=True)
