"""What is decided for a file as a whole: decimal mark, order of day and month, sign of costs.

Each is decided when the first value needs it, by looking ahead only as far as the proof, so a
file with nothing to decide is read once.
"""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice

from domain.names import folded
from domain.prices.numbering import HOME
from domain.translation import tr
from projections.wording.codes import code_in_words
from tefter.reading import limits
from tefter.reading.cell_text import Ambiguous, BadValue, Memo, Typed, tidy
from tefter.reading.columns.table_shape import Record
from tefter.reading.notation import countries, listed_numbers, phone_numbers
from tefter.reading.notation.quantities import proven_mark
from tefter.reading.notation.services import event_of
from tefter.reading.notation.times import proven_order
from tefter.reading.notation.vocabulary import YES_OR_NO
from tefter.reading.options import ReadOptions
from tefter.reading.report import Notes

_SAMPLE = 2_000
_DATES = ("at", "until", "since", "received")
_MINUS = re.compile("[-−–(]")
_PAID_IN = ("topup", "payment")
_NO_COST = (None, *_PAID_IN, "credit", "reversal", "balance", "billed", "open", "activate")
_FIGURES = (
    "charged", "amount", "volume", "duration", "quantity", "limit", "subsidy", "discount",
    "instalment", "balance",
)  # fmt: skip


class Conventions:
    def __init__(
        self, records: Callable[[], Iterator[Record]], options: ReadOptions, notes: Notes
    ) -> None:
        self.records, self._options, self._notes = records, options, notes
        self.decimal, self.dates = options.decimal, options.dates
        self._noted_mark: str | None = None
        self.usual_mark: Callable[[], str | None] = lambda: None

    def mark_for(self, digits: str) -> str:
        if self.decimal is None:
            self.decimal = proven_mark(digits) or self._mark_ahead(digits)
        if self._noted_mark != self.decimal:
            self._noted_mark = self.decimal
            remark = tr("decimal mark: {decimal}", decimal=code_in_words(self.decimal))
            self._notes.conventions.add(remark)
        return self.decimal

    def month_first(self, text: str) -> bool:
        if self.dates is None:
            if self._may_be_swapped():
                raise Ambiguous(
                    tr(
                        "stayed text among dates whose day and month the spreadsheet may "
                        "have swapped"
                    ),
                    tr("Pass --dates swapped to put them right, or --dates day-first if they are."),
                )
            is_proven = proven_order(text) == "day-first"
            self.dates = "day-first" if is_proven else self._order_ahead(text)
        self._notes.conventions.add(tr("dates: {dates}", dates=code_in_words(self.dates)))
        if re.match(r"\d\d-\d\d-\d\d(?!\d)", text):
            self._notes.warnings.add(
                tr(
                    'dates such as "{text}" are read with the year last; if it comes first, '
                    "give a layout with a time_format",
                    text=text,
                ),
                "year last",
            )
        return self.dates == "month-first"

    @cached_property
    def costs_are_negative(self) -> bool:
        """A statement writes each cost with a minus; one minus among costs is something else."""
        negative = 0
        for cell in self._amounts(lambda event: event not in _NO_COST):
            if not _MINUS.search(cell):
                return False
            negative += 1
        if negative > 1:
            self._notes.warnings.add(
                tr("every cost is negative, so the minus is taken to mean a cost")
            )
        return negative > 1

    @cached_property
    def has_unsigned_costs(self) -> bool:
        return not all(map(_MINUS.search, self._amounts(lambda event: event not in _NO_COST)))

    @cached_property
    def has_negative_credits(self) -> bool:
        return any(map(_MINUS.search, self._amounts(lambda event: event == "credit")))

    def _amounts(self, is_wanted: Callable[[str | None], bool]) -> Iterator[str]:
        """Yield the cell with the money of each row of some events, unless that is nothing."""
        events = Memo(event_of)
        for shape, _, cells in self.records():
            event = shape.columns.get("event")
            column = shape.columns.get("charged") or shape.columns.get("amount")
            if event and column and re.search("[1-9]", cell := cells[column.index]):
                yield from [cell] * is_wanted(events[event.mapped(cells[event.index])])

    @cached_property
    def minus_takes_money_back(self) -> bool:
        """A bill may write all that was paid in with a minus, since it lessens what is owed."""
        events = Memo(event_of)
        for shape, _, cells in self.records():
            event = shape.columns["event"]
            column = shape.columns.get("amount") or shape.columns.get("charged")
            is_paid_in = column and events[event.mapped(cells[event.index])] in _PAID_IN
            if column and is_paid_in and not _MINUS.search(cells[column.index]):
                return True
        return self.costs_are_negative

    @cached_property
    def country_is_the_phones(self) -> bool:
        """Say whether a column of countries gives where the phone was, and not where it rang."""
        places, is_ever_abroad = Memo(countries.country), False
        for shape, _, cells in self.records():
            column, party = shape.columns.get("country"), shape.columns.get("to")
            place = column and places[cells[column.index][: limits.VALUE_LENGTH]]
            if place and party and _is_elsewhere(cells[party.index], place):
                return True
            is_ever_abroad |= place not in (None, countries.HOME_COUNTRY)
            if is_ever_abroad and not party:
                return True
        if is_ever_abroad:
            self._notes.doubt(
                tr(
                    "each row's country is that of the number called, so none is read as roaming; "
                    'if the phone was there, name the column "roaming"'
                )
            )
        return False

    @cached_property
    def no_is_norway(self) -> bool:
        """In a column of country codes NO is Norway; among yes and no it is not."""
        others = {folded(cell) for cell in self._cells("roaming") if cell.strip() != "NO"}
        norway = any(len(word) == 2 for word in others) and not others & set(YES_OR_NO)
        taken = tr("Norway; write no for none") if norway else tr("none; write NOR for Norway")
        self._notes.warnings.add(tr("roaming NO is taken as {taken}", taken=taken))
        return norway

    @cached_property
    def durations_show_seconds(self) -> bool:
        """Whether a sheet's durations prove that it has not taken a typed 1:01 for 01:01:00."""
        clocks = (c for c in self._cells("duration", "quantity") if type(c) is Typed and ":" in c)
        return any(not clock.endswith(":00") for clock in clocks)

    @cached_property
    def volume_decimals(self) -> int:
        """Return the most decimals of a sheet's volumes, which keep no zeros at their end."""
        cells = islice(self._cells("volume", "quantity"), _SAMPLE)
        decimals = (re.search(r"\.(\d+)", c) for c in cells if type(c) is Typed and ":" not in c)
        return max((len(match[1]) for match in decimals if match), default=0)

    @cached_property
    def calls_if_all_short(self) -> int:
        """How many calls there are, if each has a bare figure under 30: they may be minutes."""
        count, events = 0, Memo(event_of)
        for shape, _, cells in self.records():
            column = shape.columns.get("duration") or shape.columns.get("quantity")
            if column and events[cells[shape.columns["event"].index]] == "call":
                if not re.fullmatch(r"[12]?\d?", cells[column.index].strip()):
                    return 0
                count += 1
        return count

    def is_midnight(self, day: str) -> bool:
        """A sheet holds 00:00 and a bare date alike. Among times it is 00:00, unless that would
        put it before the day's start of a line, which a bare date never is."""
        starts = self._days_of_timed_starts
        return starts is not None and day not in starts

    @cached_property
    def _days_of_timed_starts(self) -> set[str] | None:
        days, has_times, events = set(), False, Memo(event_of)
        for shape, _, cells in self.records():
            at, event = cells[shape.columns["at"].index], shape.columns["event"]
            if type(at) is Typed and ":" in at:
                has_times = True
                if events[event.mapped(cells[event.index])] in ("activate", "open"):
                    days.add(at[:10])
        return days if has_times else None

    def _cells(self, *names: str) -> Iterator[str]:
        for shape, _, cells in self.records():
            for name in names:
                if (column := shape.columns.get(name)) and (cell := cells[column.index]):
                    yield cell if type(cell) is Typed else cell.strip()[: limits.VALUE_LENGTH]

    def _mark_ahead(self, digits: str) -> str:
        proofs = Memo(proven_mark)
        if proof := next(filter(None, map(proofs.__getitem__, self._cells(*_FIGURES))), None):
            return proof
        if "." in digits and (usual := self.usual_mark()):
            return usual
        whole, decimals = re.split("[.,]", digits, maxsplit=1)
        raise Ambiguous(
            tr(
                "may be {whole}{decimals} or a little over {whole}, and no other number "
                "shows which",
                whole=whole,
                decimals=decimals,
            ),
            tr("Name the decimal mark with --decimal comma or --decimal point."),
        )

    def _may_be_swapped(self) -> bool:
        """Read month first, days 1 to 12 become a spreadsheet's dates, and the rest stay text."""
        has_text = has_dates = False
        for cell in self._cells("at"):
            if type(cell) is not Typed:
                if proven_order(cell) != "day-first":
                    return False
                has_text = True
            elif not re.match(r"\d{4}-\d\d-(?:0\d|1[0-2])", cell):
                return False
            else:
                has_dates = has_dates or cell[5:7] != cell[8:10]
        return has_text and has_dates

    def _order_ahead(self, text: str) -> str:
        proofs = Memo(proven_order)
        month_first = None
        for cell in self._cells(*_DATES):
            if (
                proof := proofs[cell.partition(":")[0][:-2] if ":" in cell else cell]
            ) == "day-first":
                return proof
            month_first = month_first or (cell if proof else None)
        if month_first:
            self._notes.warnings.add(
                tr(
                    'dates are read month first, since one is "{month_first}"',
                    month_first=month_first,
                )
            )
            return "month-first"
        if "." not in text[:6]:
            self._notes.warnings.add(
                tr(
                    'dates such as "{text}" are read day first; if not, pass --dates month-first',
                    text=text,
                )
            )
        return "day-first"


def _is_elsewhere(party: str, place: str) -> bool:
    """Say whether a row cannot have gone to a number in that country."""
    try:
        text = tidy(party)
        number = listed_numbers.masked_number(text) or phone_numbers.dialled_number(text)
    except BadValue:
        return place != countries.HOME_COUNTRY
    is_at_home = number.startswith(HOME) or not number.startswith("+")
    if place in (countries.HOME_COUNTRY, countries.ABROAD):
        return is_at_home != (place == countries.HOME_COUNTRY)
    return not countries.is_number_of(number, place)
