"""Puts the lines of tables that stand side by side in the order in which they are read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_lines import Extent, Phrase, PrintedLine, strips_of
from tefter.reading.formats.pdf.table_heads import table_heads
from tefter.reading.formats.pdf.text_kinds import TextKind

Lines = Sequence[PrintedLine]
_LEAST_PHRASES = 2  # of a record


def panels(lines: Lines, words: BillWords) -> Iterator[Lines]:
    """Runs of lines that are each read from top to bottom."""
    gutter = next((each for each in _gutters(lines, words) if _parts(lines, each, words)), None)
    if gutter is None:
        yield lines
        return
    band: list[PrintedLine] = []
    for line in lines:
        if _spans(line, gutter, words):
            yield from _band_panels(band, gutter, words)
            yield [line]
            band = []
        else:
            band.append(line)
    yield from _band_panels(band, gutter, words)


def _gutters(lines: Lines, words: BillWords) -> Iterator[Extent]:
    """The gaps before each further column of dates, or of the dates' header."""

    def is_date(line: PrintedLine, phrase: Phrase) -> bool:
        if line.has_values:
            return phrase.kind is TextKind.DATE and line.may_be_record
        return len(line.phrases) > 1 and words.column_of(phrase.text) == "at"

    dates = {phrase: line for line in lines for phrase in line.phrases if is_date(line, phrase)}
    strips = strips_of(dates)
    if len(strips) < 2:
        return
    before_date = median_low(dates[each].phrases.index(each) for each in strips[0][1])
    for _, members in strips[1:]:
        records = [each for each in members if each.kind is TextKind.DATE] or members
        starts = [(dates[each].phrases, dates[each].phrases.index(each)) for each in records]
        right = min(phrases[max(index - before_date, 0)].extent.left for phrases, index in starts)
        ends = [
            phrase.extent.right
            for line in set(dates.values())
            for phrase in line.phrases
            if phrase.extent.right <= right
        ]
        if ends:
            yield Extent(max(ends), right)


def _sides(lines: Lines, gutter: Extent) -> tuple[list[PrintedLine], list[PrintedLine]]:
    left, right = [], []
    for line in lines:
        cut = sum(phrase.extent.right <= gutter.right for phrase in line.phrases)
        left += [PrintedLine(line.phrases[:cut])] if cut else []
        right += [PrintedLine(line.phrases[cut:])] if line.phrases[cut:] else []
    return left, right


def _parts(lines: Lines, gutter: Extent, words: BillWords) -> bool:
    """Whether the gap has a table on each side. One table may have two columns of dates."""
    left, right = _sides([line for line in lines if not _crosses(line, gutter)], gutter)
    if any(table_heads(right, words)):
        has_records = any(len(line.phrases) > _LEAST_PHRASES for line in left if line.date)
        return has_records or any(table_heads(left, words))
    usual, others = _record_patterns(left), _record_patterns(right)
    return 2 * sum(count for each, count in others.items() if each in usual) > others.total()


def _record_patterns(lines: Lines) -> Counter[tuple[TextKind, TextKind]]:
    """How records begin and end, which is alike in two halves of one listing."""
    records = (line.phrases for line in lines if line.is_surely_record)
    return Counter((phrases[0].kind, phrases[-1].kind) for phrases in records)


def _crosses(line: PrintedLine, gutter: Extent) -> bool:
    return any(
        phrase.extent.left < gutter.left and phrase.extent.right > gutter.right
        for phrase in line.phrases
    )


def _spans(line: PrintedLine, gutter: Extent, words: BillWords) -> bool:
    """Whether it is one line across both tables: a title, a total or a wider table's row."""
    left, right = _sides([line], gutter)
    if _crosses(line, gutter) or not (left and right):
        return _crosses(line, gutter)
    if not line.has_values:
        texts = [phrase.text for phrase in right[0].phrases]
        is_rest_of_head = any(map(words.column_of, texts)) and not words.is_header(texts)
        return is_rest_of_head and words.is_header([phrase.text for phrase in line.phrases])
    ends_in_amount = [side.phrases[-1].kind is TextKind.DECIMAL for side in (*left, *right)]
    is_whole = right[0].may_be_record or words.names_total(right[0].text)
    is_row = left[0].may_be_record or words.names_total(left[0].text)
    return is_row and not is_whole and ends_in_amount == [False, True]


def _band_panels(band: Lines, gutter: Extent, words: BillWords) -> Iterator[Lines]:
    while band:
        end = _end_of_pair(band, gutter, words)
        left, right = _sides(band[:end], gutter)
        yield left
        yield from panels(right, words) if left else [right]
        band = band[end:]


def _end_of_pair(band: Lines, gutter: Extent, words: BillWords) -> int:
    """Where two tables that began level with each other end, at a heading or total under both.

    In columns that flow as a newspaper's do, nothing ends before the foot of the page.
    """
    left, right = _sides(band, gutter)
    heads = [left[head.first] for head in table_heads(left, words)]
    right_heads = [right[head.first] for head in table_heads(right, words)]
    if not heads or not _is_level(heads[0], right_heads):
        return len(band)
    if heads[1:] and not _is_level(heads[1], right_heads) and _has_records_beside(heads[1], right):
        return len(band)
    if heads[1:]:
        left, right = (
            [e for e in side if e.baseline < heads[1].baseline] for side in (left, right)
        )
    ends = [*_closing_lines(left, right, words), *heads[1:]]
    if not ends:
        return len(band)
    return sum(line.baseline < ends[0].baseline - 0.5 * ends[0].size for line in band) or len(band)


def _closing_lines(left: Lines, right: Lines, words: BillWords) -> Iterator[PrintedLine]:
    """Return the headings and shared totals that stand below all the records on the right."""
    has_own_total = any(words.names_total(line.text) for line in right)
    first = next((index for index, line in enumerate(left) if line.may_be_record), len(left))
    for line in left[first:]:
        if line.may_be_record or _has_records_beside(line, right):
            continue
        if words.names_total(line.text):
            yield from [] if has_own_total else [line]
        elif words.names_line(line.text) or _is_heading(line, left[first], words):
            yield line


def _is_level(line: PrintedLine, others: Lines) -> bool:
    return any(abs(line.baseline - other.baseline) < line.size for other in others)


def _has_records_beside(line: PrintedLine, others: Lines) -> bool:
    return any(each.may_be_record and each.baseline > line.baseline - line.size for each in others)


def _is_heading(line: PrintedLine, record: PrintedLine, words: BillWords) -> bool:
    """A wrapped cell may name a service too, but it stands in its column."""
    is_at_margin = line.phrases[0].extent.left < record.phrases[0].extent.right
    return (is_at_margin or line.is_bold) and words.names_service(line.text)
