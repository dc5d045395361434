"""The parser of each column's cells."""

import re
import unicodedata
from collections.abc import Callable
from datetime import UTC, tzinfo
from functools import partial

from attrs import frozen

from domain.calendar import SARAJEVO
from domain.money import WITH_VAT, Money, rounded
from domain.names import folded
from domain.prices.numbering import HOME
from domain.registry.operators import SERVICE_CLAUSES
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import Ambiguous, BadValue, Memo, Typed, excerpt, tidy
from tefter.reading.cells.billed_months import BilledMonths
from tefter.reading.cells.conventions import Conventions
from tefter.reading.columns.table_shape import Column, Shape
from tefter.reading.notation import countries, listed_numbers, phone_numbers, vocabulary
from tefter.reading.notation.invoice_labels import labels_for
from tefter.reading.notation.quantities import SECONDS_IN, Quantities
from tefter.reading.notation.times import Times, period
from tefter.reading.options import Names, ReadOptions
from tefter.reading.report import Notes

Parser = Callable[[str], object]
NESTED = "\0nested"  # stands for a JSON list or object, which no column takes
_MONTH_UNITS = ("", "m", "mj", "months", "mjeseci", "mjeseca", "meseci", "meseca")
_NO_TEXT = ("", "-", "null", "NULL", "N/A", "n/a", "NaN", "\\N")
_PLAIN_ID = re.compile(r"[\w:./-]{0,50}[0-9][\w:./-]{0,50}", re.ASCII)
_FREE = ("free", "included", "besplatno", "gratis", "ukljuceno", "upaketu", "izpaketa", "bonus")
_NO_COUNT = re.compile(r"(?i)[0:]+|[\d.,]+ ?[km]?b")
_UNIT = marked("Say which with --duration-unit minutes or --duration-unit seconds.")
_MOST_NUMBERS = 100_000


@frozen
class Unplaced:
    """What stands for the other party and is no number that we can place."""

    digits: str | None
    fault: BadValue


class Parsers:
    """Makes the parsers of one file, and keeps what they have read."""

    def __init__(
        self,
        names: Names,
        options: ReadOptions,
        conventions: Conventions,
        notes: Notes,
        zone: tzinfo = SARAJEVO,
        time_format: str | None = None,
    ) -> None:
        self.names, self.options, self.notes = names, options, notes
        self.conventions = conventions
        self.quantities = Quantities(conventions.mark_for)
        self.times = Times(zone, conventions.month_first, notes.warnings.add, time_format)
        self.utc_times = Times(UTC, conventions.month_first, notes.warnings.add, time_format)
        self.day = ""  # the last that was given, for a bill's rows that give only a time
        self.billed_months = BilledMonths(conventions.records, self.times)
        self._memos: dict[object, Memo[str, object]] = {}

    def memo(self, field: str, event: str, column: Column, shape: Shape) -> Memo[str, object]:
        """Parses the cells of a column as a field of an event. A blank gives None."""
        kind = _kind(field, event)
        key: tuple[object, ...] = (
            kind,
            column.header,
            column.meaning,
            id(column.values) if column.values else 0,
        )
        key += (shape.is_without_vat, shape.vat_beside, "direction" in shape.columns)
        if key not in self._memos:
            parse = self._parser(kind, column, shape)
            size = _MOST_NUMBERS if kind in ("line", "party") else _MOST_NUMBERS // 5
            is_text = kind in ("text", "service_text")
            parsed = partial(self._parsed, parse, column, is_text)
            self._memos[key] = Memo(self._hastened(kind, column, parsed), size)
        return self._memos[key]

    def _hastened(self, kind: str, column: Column, parse: Parser) -> Parser:
        """A short way for the clean spelling of values that seldom repeat."""

        def number(cell: str) -> object:
            match = phone_numbers.PLAIN.fullmatch(cell)
            return HOME + match[1] if match else parse(cell)

        def volume(cell: str) -> object:
            return (
                int(cell) if len(cell) < 13 and cell.isascii() and cell.isdigit() else parse(cell)
            )

        def text(cell: str) -> object:
            return str(cell) if _PLAIN_ID.fullmatch(cell) else parse(cell)

        if column.values:
            return parse
        if kind == "volume" and column.header == "volume" and not self.options.volume_unit:
            return volume
        return {"line": number, "party": number, "text": text}.get(kind, parse)

    def _parsed(self, parse: Parser, column: Column, is_text: bool, cell: str) -> object:
        try:
            cell = column.mapped(cell)
            if cell == NESTED:
                raise BadValue(tr("is a list or an object"), tr("Give one plain value."))
            if not cell.isprintable():
                _check_characters(cell)
            if text := cell if is_text else tidy(cell):
                return parse(text)
        except BadValue as fault:
            fault.column = column.header
            raise
        if cell.strip().lower() in ("nan", "n/a", "na"):
            self.notes.warnings.add(
                tr(
                    '"{cell}" in "{header}" is read as empty',
                    cell=cell.strip(),
                    header=column.header,
                )
            )
        return None

    def _parser(self, kind: str, column: Column, shape: Shape) -> Parser:
        names = self.names
        parsers: dict[str, Parser] = {
            "line": phone_numbers.line_number,
            "number": phone_numbers.dialled_number,
            "party": partial(self._party, shape),
            "text": _text,
            "service_text": lambda cell: " ".join((_text(cell) or "").upper().split()) or None,
            "ussd": _ussd,
            "melody": str.upper,
            "tariff": lambda text: vocabulary.named(text, names.tariffs, "tariff"),
            "plan": lambda text: vocabulary.named(text, names.plans, "plan"),
            "option": lambda text: vocabulary.named_or_slug(text, names.options),
            "renewed": self._renewed,
            "running": self._running,
            "notice": lambda text: vocabulary.NOTICES.get(folded(text)) or self._renewed(text),
            "app": lambda text: vocabulary.named_or_slug(text, ("facebook", "instagram")),
            "invoice_item": self._invoice_item,
            "direction": vocabulary.direction,
            "yes": vocabulary.yes,
            "roaming": partial(self._roaming, column, shape),
            "moment": lambda text: self.times.read(text)[0],
            "received": self.times.read,
            "period": lambda text: period(text, self.times),
            "signed": lambda text: self._money(column, text)[0],
            "money": partial(self._unsigned, column),
            "cost": partial(self._cost, column, shape),
            "signed_cost": partial(self._signed_cost, column, shape),
            "places": lambda text: self._money(column, text)[1],
            "duration": partial(self._duration, column, shape),
            "volume": partial(self._volume, column),
            "rounding": partial(self._rounding, column),
            "volume_step": lambda text: self.quantities.bytes(text),
            "count": partial(self._count, column, shape),
            "whole": self.quantities.whole,
            "decimals": lambda text: min(max(self.quantities.whole(text), 2), 4),
            "months": lambda text: self.quantities.whole(text, _MONTH_UNITS),
        }
        return parsers.get(kind) or getattr(vocabulary, kind)

    def _party(self, shape: Shape, text: str) -> str | Unplaced:
        if arrow := listed_numbers.arrow_in(text):
            if "direction" not in shape.columns:
                raise BadValue(
                    tr("has an arrow, which may mark an incoming call"),
                    tr("Put in or out in a column named direction."),
                )
            text = text.replace(arrow, "").strip()
        if phone_numbers.SERVICE_CODE.fullmatch(text):
            return text
        text = listed_numbers.without_name(text)
        digits = phone_numbers.compact(text)
        try:
            if masked := listed_numbers.masked_number(text):
                self.notes.warnings.add(
                    tr(
                        'numbers such as "{text}" hide their last digits, so none can be '
                        "known as the favourite number",
                        text=text,
                    ),
                    "masked",
                )
            return masked or phone_numbers.dialled_number(text)
        except BadValue as fault:
            return Unplaced(digits if re.fullmatch(r"\+?[0-9]{1,20}", digits) else None, fault)

    def _invoice_item(self, text: str) -> str | None:
        """An operator's table may give an item in its own words."""
        if folded(text) not in vocabulary.invoice_item.known:
            role = labels_for(self.options.words).meaning(text).role
            text = role if role != "other" and role in vocabulary.invoice_item.known else text
        return vocabulary.invoice_item(text)

    def _renewed(self, text: str) -> str:
        try:
            return vocabulary.named(text, self.names.plans, "plan")
        except BadValue:
            return vocabulary.named_or_slug(text, self.names.options)

    def _running(self, text: str) -> str:
        """What an `open` names must be known, or a misspelt plan would pass for an option."""
        known = (*self.names.plans, *self.names.options, *SERVICE_CLAUSES)
        return vocabulary.named(text, known, "plan")

    def _roaming(self, column: Column, shape: Shape, text: str) -> str | None:
        if column.meaning.column == "country":
            return self._country(column, text)
        if text == "NO" and (shape.is_exported or self.conventions.no_is_norway):
            return text
        return countries.roaming(text)

    def _country(self, column: Column, text: str) -> str | None:
        if (place := countries.country(text)) is None:
            doubt = tr(
                '"{value}" under "{header}" is no known country, so the row is taken as at home',
                value=excerpt(text),
                header=excerpt(column.header),
            )
            self.notes.doubt(doubt, "unknown country")
        is_abroad = place not in (None, countries.HOME_COUNTRY)
        return place if is_abroad and self.conventions.country_is_the_phones else None

    def _money(self, column: Column, text: str, *, net: bool = False) -> tuple[Money, int]:
        if text[0].isalpha() and folded(text) in _FREE:
            return 0, 2
        amount, places = self.quantities.money(text)
        if column.meaning.without_vat or net:
            self.notes.warnings.add(
                tr(
                    '"{header}" is without VAT: 17 % is added to each amount, and rounding '
                    "may leave one a fening from what was billed",
                    header=column.header,
                )
            )
            amount = rounded(amount * WITH_VAT, 10 ** (4 - places))
        return amount, places

    def _unsigned(self, column: Column, text: str) -> Money:
        if (amount := self._money(column, text)[0]) < 0:
            raise BadValue(
                tr("is negative"), tr("Write it without a sign, or void the earlier fact.")
            )
        return amount

    def adds_vat(self, column: Column, shape: Shape) -> bool:
        """Say whether a column's costs are given without VAT."""
        is_net = self.options.vat == "excluded" or (shape.is_without_vat and not self.options.vat)
        return column.meaning.without_vat or (is_net and not column.meaning.with_vat)

    def _cost(self, column: Column, shape: Shape, text: str) -> Money:
        amount = self._signed_cost(column, shape, text)
        conventions = self.conventions
        is_odd = amount < 0 and not conventions.costs_are_negative
        if is_odd and (not shape.is_foreign or conventions.has_unsigned_costs):
            raise negative_cost()
        return abs(amount)

    def _signed_cost(self, column: Column, shape: Shape, text: str) -> Money:
        net = self.adds_vat(column, shape)
        amount = self._money(column, text, net=net)[0]
        is_said = net or self.options.vat or column.meaning.with_vat or column.meaning.without_vat
        if shape.vat_beside and amount and not is_said:
            raise Ambiguous(
                tr('may not include the column "{vat_beside}"', vat_beside=shape.vat_beside),
                tr("If it does not, pass --vat excluded, and 17 % is added; else --vat included."),
            )
        return amount

    def _count(self, column: Column, shape: Shape, text: str) -> int:
        """Under a header for several measures, a message may show its size or no duration."""
        is_shared = column.meaning.column != "count" and not shape.is_ours
        return 1 if is_shared and _NO_COUNT.fullmatch(text) else self.quantities.whole(text)

    def _duration(self, column: Column, shape: Shape, text: str) -> int:
        stated = column.meaning.unit if column.meaning.unit in (*SECONDS_IN, "h:mm") else None
        unit = self.options.duration_unit or stated
        if not unit:
            self._check_without_unit(column, shape, text)
        return self.quantities.seconds(text, unit)

    def _check_without_unit(self, column: Column, shape: Shape, text: str) -> None:
        if ":" not in text and not text[-1].isalpha():
            if not shape.is_ours and re.fullmatch(r"\d+[.,]\d?[1-9]0?", text):
                raise Ambiguous(
                    tr("has decimals and no unit, so it may be minutes"),
                    tr("Say which with --duration-unit minutes, seconds or m:ss."),
                )
            if shape.is_foreign:
                self._doubt_seconds(column)
            self.notes.conventions.add(tr("durations with no unit: seconds"))
        hours_and_minutes = type(text) is Typed and re.fullmatch(r"0*[1-9]\d*:\d\d:00", text)
        if hours_and_minutes and not self.conventions.durations_show_seconds:
            raise Ambiguous(
                tr("may be minutes and seconds that the spreadsheet took for hours and minutes"),
                tr("Say which with --duration-unit m:ss or --duration-unit h:mm."),
            )

    def _doubt_seconds(self, column: Column) -> None:
        count = self.conventions.calls_if_all_short
        if count and column.meaning.column == "quantity":
            raise Ambiguous(
                tr("has no unit, and every call is so short that it may be minutes"), tr(_UNIT)
            )
        if count > 2:
            self.notes.warnings.add(
                tr("every call is under half a minute, if in seconds. {unit}", unit=tr(_UNIT))
            )

    def _volume(self, column: Column, text: str) -> int:
        unit = self._volume_unit(column)
        if unit and not text[-1].isalpha():
            self.notes.conventions.add(tr("volumes with no unit: {unit}", unit=unit))
        return self.quantities.bytes(text, unit)

    def _volume_unit(self, column: Column) -> str | None:
        is_ours = column.meaning.column == "volume" and not column.meaning.is_local
        stated = self.options.volume_unit or column.meaning.volume_unit
        return stated or ("bytes" if is_ours else None)

    def _rounding(self, column: Column, text: str) -> int:
        least = self.conventions.volume_decimals if type(text) is Typed else 0
        return self.quantities.volume_step(text, self._volume_unit(column), least)


_KINDS = {
    **dict.fromkeys(["id", "note", "holder", "ref", "label", "invoice"], "text"),
    **dict.fromkeys(["limit", "subsidy", "discount", "instalment", "amount", "spend"], "money"),
    **dict.fromkeys(["minutes", "sms", "instalments"], "whole"),
    **dict.fromkeys(["granted", "implied", "opening", "forwarded"], "yes"),
    **dict.fromkeys(["to_minute", "vat_added", "daily_sum"], "yes"),
    **dict.fromkeys(["until", "since", "due"], "moment"),
    "invoice_net": "signed", "invoice_vat": "signed", "invoice_days": "whole",
    "charged": "cost", "to": "party", "giver": "number", "text": "service_text", "item": "plan",
}  # fmt: skip
_KINDS_BY_EVENT = {
    ("amount", "open"): "signed", ("amount", "balance"): "signed", ("amount", "billed"): "signed",
    ("amount", "topup"): "signed", ("amount", "payment"): "signed", ("amount", "credit"): "signed",
    ("amount", "reversal"): "signed", ("bonus", "topup"): "signed",
    ("item", "credit"): "credit_item", ("item", "billed"): "invoice_item",
    ("amount", "charge"): "signed_cost", ("to", "renumber"): "line", ("to", "favourite"): "number",
    ("text", "ussd"): "ussd", ("item", "mton_gift"): "melody", ("item", "charge"): "charge_item",
    ("item", "option_on"): "option", ("item", "option_off"): "option",
    ("item", "renewal"): "renewed", ("item", "open"): "running",
    ("item", "notice"): "notice", ("item", "upheld"): "text",
}  # fmt: skip


def negative_cost(column: str = "") -> BadValue:
    advice = tr("Record a refund as a credit, without a sign.")
    return BadValue(tr("is a negative cost"), advice, column)


def _kind(field: str, event: str) -> str:
    return _KINDS_BY_EVENT.get((field, event)) or _KINDS.get(field, field)


def _check_characters(cell: str) -> None:
    if broken := re.search("[\0\ud800-\udfff]", cell):
        raise BadValue(
            tr("holds the broken character {broken}", broken=excerpt(broken[0])), tr("Remove it.")
        )


def _text(cell: str) -> str | None:
    text = cell.strip()
    if len(text) > limits.TEXT_LENGTH:
        raise BadValue(
            tr("is longer than {text_length:,} characters", text_length=limits.TEXT_LENGTH),
            tr("Shorten it."),
        )
    if text in _NO_TEXT:
        return None
    if text[0] == "'" and re.match(r"'+[-=+@\t\r]", text):
        text = text[1:]  # what keeps a spreadsheet from taking it for a formula
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def _ussd(text: str) -> str:
    code = text.replace(" ", "")
    if not re.fullmatch(r"[*#][0-9*#+]*#", code):
        raise BadValue(tr("is not a USSD code"), tr("Write it as *143*1#."))
    return code
