"""Which of a phone's SIMs is the line's."""

import re
from collections import Counter
from collections.abc import Iterable

from domain.errors import InputError
from domain.translation import tr, tr_count
from tefter.reading.cell_text import excerpt
from tefter.reading.formats.interface import PhoneLog
from tefter.reading.report import Notes

_MOST_SIMS = 20
_LEAST_DIGITS = 4  # of a card's or a line's number, where a SIM's own number has one or two
_LINE_DIGITS = 8


class SimChoice:
    """A log names a SIM by a small number, by the card's number or by the line's."""

    def __init__(self, log: PhoneLog, line: str, wanted: str | None, notes: Notes) -> None:
        self._file, self._line, self._notes = log.file, line, notes
        self._seen: Counter[str] = Counter()
        self._chosen: set[str] | None = None
        if wanted or log.names_lines:
            sims = _counted(values for _, _, values in log.entries())
            own = _ending_in((line[-_LINE_DIGITS:],), sims)
            self._chosen = self._named(wanted, sims) if wanted else own or None

    def is_lines(self, sim: str) -> bool:
        """A record that names no SIM is taken as the line's."""
        if self._chosen is not None:
            return not sim or sim in self._chosen
        if sim and (sim in self._seen or len(self._seen) < _MOST_SIMS):
            self._seen[sim] += 1
        return True

    def finish(self) -> None:
        if len(self._seen) > 1:
            self._notes.warnings.add(
                tr(
                    "it has records of several SIMs, all taken as {line}'s. Choose one with "
                    "--sim: {sims}",
                    line=self._line,
                    sims=_listed(self._seen),
                )
            )
        elif other := next((sim for sim in self._seen if sim.startswith("+")), None):
            self._notes.warnings.add(
                tr(
                    "its calls were made on {other}, but are taken as {line}'s",
                    other=excerpt(other),
                    line=self._line,
                )
            )

    def _named(self, wanted: str, sims: Counter[str]) -> set[str]:
        """Several may be named, since a phone's calls and messages may number one SIM apart."""
        names = [name.lstrip("0") or "0" for name in re.findall(r"[^,\s]+", wanted)]
        endings = tuple(name for name in names if len(name) >= _LEAST_DIGITS)
        chosen = _ending_in(endings, sims) or {*filter(None, map(_labels(sims).get, names))}
        if not chosen and len(sims) > 1:
            raise InputError(
                tr(
                    "{file}: it has no SIM {sim}. Choose one with --sim: {sims}.",
                    file=self._file,
                    sim=excerpt(wanted),
                    sims=_listed(sims),
                )
            )
        if sims and not endings and chosen.isdisjoint(names):
            self._notes.warnings.add(
                tr("check that --sim fits this file, which has: {sims}", sims=_listed(sims))
            )
        return chosen


def _ending_in(endings: tuple[str, ...], sims: Iterable[str]) -> set[str]:
    return {sim for sim in sims if sim.endswith(endings)}


def _counted(records: Iterable[dict[str, str]]) -> Counter[str]:
    sims: Counter[str] = Counter()
    for values in records:
        sim = "" if values.get("through_app") else values.get("sim", "")
        if sim and (sim in sims or len(sims) < _MOST_SIMS):
            sims[sim] += 1
    return sims


def _labels(sims: Iterable[str]) -> dict[str, str]:
    """Return the SIMs by what --sim calls them: their own small numbers, or else 1, 2 and so on."""
    ordered = sorted(sims)
    if all(len(sim) < _LEAST_DIGITS for sim in ordered):
        return {sim: sim for sim in ordered}
    return {str(place): sim for place, sim in enumerate(ordered, 1)}


def _listed(sims: Counter[str]) -> str:
    return ", ".join(
        tr_count(
            "{sim} ({count:,} record)",
            "{sim} ({count:,} records)",
            sims[sim],
            sim=excerpt(sim if label == sim else f"{label} = {sim}"),
        )
        for label, sim in _labels(sims).items()
    )
