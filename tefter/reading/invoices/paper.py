"""An invoice as it is printed for a subscriber, from its lines to its facts."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import TypeVar

from attrs import evolve

from domain.calendar import Day, month_of, period_of
from domain.errors import InputError, fault_at
from domain.events.facts import MISREAD, SCANNED, Fact
from domain.money import to_km
from domain.translation import tr
from tefter.reading.cell_text import excerpt
from tefter.reading.formats.shown_lines import ShownLine
from tefter.reading.formats.source import Source
from tefter.reading.invoices.claims import InvoiceHead, item_claim, total_claim
from tefter.reading.invoices.front_lines import DATE
from tefter.reading.invoices.heading import Days, Heading, month_before
from tefter.reading.invoices.rows import InvoiceRow, rows_of
from tefter.reading.invoices.settling import BASES, Settled, settle, slack_for
from tefter.reading.invoices.shares import shares_of
from tefter.reading.notation.invoice_labels import TOTALS, Labels
from tefter.reading.records.listing_titles import line_in_name
from tefter.reading.records.paged_facts import placed
from tefter.reading.records.read_context import ReadContext
from tefter.reading.report import NoLine

T = TypeVar("T")
_PAGE_OF = re.compile(r"(?i)(?:str|стр|page|list)\w*[.: ]*(\d{1,3}) ?(?:/|od|од|of) ?(\d{1,3})\b")


class Paper:
    def __init__(
        self, lines: Sequence[ShownLine], source: Source, labels: Labels, context: ReadContext
    ) -> None:
        self.lines, self._source, self._labels, self._context = lines, source, labels, context
        self._heading = Heading(lines, labels, context.names.tariffs)

    @cached_property
    def numbers(self) -> list[str]:
        """A number needs no label if no other has one."""
        found = list(chain.from_iterable(map(self._heading.numbers_at, range(len(self.lines)))))
        named = [number for number, is_named in found if is_named]
        alone = [n for place, e in enumerate(self.lines) for n in self._leading(place, e) if named]
        return list(dict.fromkeys([*named, *alone] or [number for number, _ in found]))

    def _leading(self, place: int, line: ShownLine) -> list[str]:
        """In a column of numbers, only the first stands right under the label."""
        is_first = re.fullmatch(r"[\d +/-]{8,}", line.cells[0].text) and line.cells[1:]
        return [number for number, _ in self._heading.numbers_at(place)][:1] if is_first else []

    @cached_property
    def rows(self) -> list[InvoiceRow]:
        return rows_of(self.lines, self._heading, self._labels, self.numbers)

    @property
    def is_invoice(self) -> bool:
        """It has a total, and says that it is an invoice or has the items of one."""
        roles = {row.role for row in self.rows if row.figures}
        signs = self._has_items + self._is_named + bool(roles & {"vat", "payable", "gross"})
        return not roles.isdisjoint(TOTALS) and signs >= 2 and not self._is_listing

    @property
    def is_cut_off(self) -> bool:
        """It begins as an invoice does, and has no total."""
        has_number = self._first(self._heading.number_at) is not None
        return has_number and self._has_items and not self._is_listing and not self.is_invoice

    @property
    def _has_items(self) -> bool:
        return any(row.is_item and row.role != "other" for row in self.rows)

    @property
    def _is_named(self) -> bool:
        is_titled = any(self._labels.says("fields", "number", row.label) for row in self.rows)
        return is_titled or self._first(self._heading.number_at) is not None

    @property
    def _is_listing(self) -> bool:
        dated = [place for place in self._priced if DATE.match(self.lines[place].text)]
        return 2 * len(dated) > len(self._priced)

    @property
    def last_row(self) -> int:
        """The number in the file of the last row with an amount."""
        return self.lines[max(row.place for row in self.rows if row.figures)].row

    def several(self) -> list["Paper"]:
        """One file may hold the invoices of several months."""
        starts, months = [0], list[str]()
        for place in range(len(self.lines)):
            own = [period_of(d.first) for sure, d in self._heading.periods_at(place) if sure > 1]
            if own and own[0] not in months and not self._is_priced(place):
                start = self._start_before(place, starts[-1])
                is_whole = Paper(self.lines[starts[-1] : start], *self._shared).is_invoice
                starts += [start] if months and is_whole else []
                months.append(own[0])
        parts = [Paper(self.lines[a:b], *self._shared) for a, b in pairwise([*starts, None])]
        return parts if len(parts) > 1 and parts[-1].is_invoice else [self]

    @property
    def _shared(self) -> tuple[Source, Labels, ReadContext]:
        return self._source, self._labels, self._context

    def _is_priced(self, place: int) -> bool:
        return place in self._priced

    @cached_property
    def _priced(self) -> set[int]:
        return {row.place for row in self.rows if row.is_item}

    def _start_before(self, place: int, earliest: int) -> int:
        """An invoice begins with its page, or else after the last figure of the one before."""
        page = next(at for at, e in enumerate(self.lines) if e.page == self.lines[place].page)
        figures = [row.place + 1 for row in self.rows if row.figures and row.place < place]
        return page if page > earliest else max(figures, default=place)

    def facts(self) -> list[Fact]:
        days, found = self._days(), list[Fact]()
        issued, due = (self._days_after(days.last, field) for field in ("issued", "due"))
        head = InvoiceHead(
            file=self._source.name,
            line="",
            days=days,
            number=self._first(self._heading.number_at),
            issued=min(issued, default=None),
            due=max(due, default=None),
        )
        for line, settled in self._shares().items():
            own = evolve(head, line=line, tariff=self._tariff(line), doubt=self._doubt(settled))
            found += map(placed, self._claims(own, settled))
        return found

    def _claims(self, head: InvoiceHead, settled: Settled) -> Iterator[Fact]:
        assert settled.totals.final
        yield from head.opening(self.lines[0].row)
        for item in settled.items:
            named = self._heading.tariff_in(item.row.label)
            yield item_claim(head, item, settled, self.lines[item.row.place].row, named)
        yield total_claim(head, settled, self.lines[settled.totals.final.row.place].row)

    def _first(self, field: Callable[[int], T | None]) -> T | None:
        return next(filter(None, map(field, range(len(self.lines)))), None)

    def _days_after(self, earliest: Day, field: str) -> list[Day]:
        def on_line(place: int) -> list[Day]:
            return [day for day in self._heading.days_at(place, field) if day >= earliest]

        return self._first(on_line) or []

    def _days(self) -> Days:
        """The days that an item names are the period only if nothing else gives one."""
        found = [
            (sure - 4 * self._is_priced(place), -place, days)
            for place in range(len(self.lines))
            for sure, days in self._heading.periods_at(place)
        ]
        if not found and (issued := self._days_after(0, "issued")):
            days = month_before(issued[0])
            warning = tr(
                "it names no period, so it is taken for {month}", month=period_of(days.first)
            )
            self._context.notes.doubt(warning)
            return days
        if not found:
            raise self._error(
                tr("this invoice does not say which month it is for"),
                tr('Copy its text into a file, and add a line such as "Period: 09/2026".'),
            )
        sure, _, (first, last) = max(found)
        month, following = month_of(first)
        if last > following:
            raise self._error(
                tr("this invoice's period is not within a calendar month"),
                tr("The terms bill by calendar months, so ask the operator why this one differs."),
            )
        return Days(first, min(last, following - 1)) if sure >= 0 else Days(month, following - 1)

    def _shares(self) -> dict[str, Settled]:
        basis, given = BASES.get(self._context.options.vat or ""), self._context.line
        with_items = {row.line for row in self.rows if row.is_item and row.line}
        if len(with_items) > 1 and (shares := shares_of(self.rows, self.lines, basis)):
            self._note_rest(shares, settle(self.rows, self.lines, basis))
            return shares
        settled = settle(self.rows, self.lines, basis)
        if settled is None or settled.totals.final is None:
            raise self.lacks_total()
        if len(self.numbers) > 1:  # its items may be those of all the numbers together
            settled = settled._replace(unread=settled.unread or settled.totals.final.row)
        named = [each for each in self.numbers if each in (given, *with_items)] or self.numbers
        line = next(iter(named), given) or line_in_name(self._source.name, self._context.notes)
        if line is None:
            cause, remedy = tr("this invoice names no mobile number"), tr("Pass it with --line.")
            raise NoLine(fault_at(self._source.name, cause, remedy))
        return {given if given in self.numbers else line: settled}

    def _note_rest(self, shares: dict[str, Settled], whole: Settled | None) -> None:
        parts = sum(each.gross for each in shares.values())
        if whole and whole.gross - parts > slack_for([*whole.items, *shares]):
            self._context.notes.doubt(
                tr(
                    "the invoice's numbers come to {parts} KM and its total to {total} KM, and "
                    "the rest is not checked",
                    parts=to_km(parts, 2),
                    total=to_km(whole.gross, 2),
                )
            )

    def _tariff(self, line: str) -> str | None:
        """That beside the number, or of its own fee, or the one that the invoice names first."""
        heading, places = self._heading, range(len(self.lines))
        beside = [p for p in places if any(line == own for own, _ in heading.numbers_at(p))]
        own = [row.place for row in self.rows if row.line == line]
        labelled = [p for p in places if self._labels.says("fields", "tariff", self.lines[p].text)]
        nearby = [*beside, *own] if len(self.numbers) > 1 else [*beside, *labelled, *own]
        shared = places[: min(beside, default=0)] if len(self.numbers) > 1 else places
        named = (heading.tariff_in(self.lines[place].text) for place in chain(nearby, shared))
        unpriced = (self.lines[place].text for place in places if not self._is_priced(place))
        by_operator = (self._labels.key_for("tariffs", text) for text in unpriced)
        return next(filter(None, chain(named, by_operator)), None)

    def _doubt(self, settled: Settled) -> str | None:
        if not settled.fits and self._source.is_scanned:
            return SCANNED
        if not settled.fits and self._lacks_pages():
            self._context.notes.doubt(
                tr("pages of this invoice are missing, so it is not checked. Give all of them")
            )
            return MISREAD
        if settled.unread is None:
            return None
        self._context.notes.doubt(
            tr(
                "this invoice's items come to {items} KM as they were read, and its total to "
                '{total} KM. It may have been misread at row {row} ("{text}"), so it accuses '
                "nobody. Copy its text into a file, mend that row, and give that file",
                items=to_km(sum(map(settled.with_vat, settled.items)), 2),
                total=to_km(settled.gross, 2),
                row=self.lines[settled.unread.place].row,
                text=excerpt(self.lines[settled.unread.place].text),
            )
        )
        return MISREAD

    def _lacks_pages(self) -> bool:
        marks = [found for line in self.lines if (found := _PAGE_OF.search(line.text))]
        seen = {int(each[1]) for each in marks}
        return bool(seen) and seen != set(range(1, max(seen) + 1))

    def lacks_total(self) -> InputError:
        cause = tr("this looks like an invoice, but its total is missing")
        return self._error(cause, tr("Give all of it, down to the last total."))

    def _error(self, cause: str, remedy: str) -> InputError:
        return InputError(fault_at(self._source.name, cause, remedy))
