"""Puts the lines of tables that stand side by side in the order in which they are read."""

from collections.abc import Iterator
from itertools import groupby, pairwise, takewhile
from statistics import median_low

from tefter.reading.formats.interface import BillWords
from tefter.reading.formats.pdf.printed_lines import Extent, Lines, Phrase, PrintedLine, strips_of
from tefter.reading.formats.pdf.table_heads import table_heads
from tefter.reading.formats.pdf.text_kinds import TextKind


def panels(lines: Lines, words: BillWords) -> Iterator[Lines]:
    """Runs of lines that are each read from top to bottom."""
    gutter = next(
        (each for each in _gutters(lines, words) if _parts_tables(lines, each, words)), None
    )
    if gutter is None:
        yield lines
        return
    for spans, band in groupby(lines, lambda line: _spans(line, gutter, words)):
        for left, right in [(list(band), [])] if spans else _pairs(list(band), gutter, words):
            yield left
            yield from panels(right, words) if left else [right]


def _gutters(lines: Lines, words: BillWords) -> Iterator[Extent]:
    """The gap before each further column of dates, and before what stands left of the dates."""
    rows = {date: line.phrases for line in lines for date in _dates(line, words)}
    strips = strips_of(rows)
    for strip in strips[1:]:
        before = median_low(rows[date].index(date) for date in strips[0].phrases)
        right = min(rows[e][max(rows[e].index(e) - before, 0)].extent.left for e in strip.phrases)
        ends = (e.extent.right for row in rows.values() for e in row if e.extent.right <= right)
        yield Extent(max(ends, default=right), right)


def _dates(line: PrintedLine, words: BillWords) -> list[Phrase]:
    """A record's dates, or their header."""
    if line.has_values or len(line.phrases) < 2:
        return [each for each in line.phrases if each.kind is TextKind.DATE and line.may_be_record]
    return [each for each in line.phrases if words.column_of(each.text) == "at"]


def _sides(lines: Lines, gutter: Extent) -> tuple[list[PrintedLine], list[PrintedLine]]:
    left, right = [], []
    for line in lines:
        cut = sum(phrase.extent.right <= gutter.right for phrase in line.phrases)
        left += [PrintedLine(line.phrases[:cut])] if cut else []
        right += [PrintedLine(line.phrases[cut:])] if line.phrases[cut:] else []
    return left, right


def _parts_tables(lines: Lines, gutter: Extent, words: BillWords) -> bool:
    """Whether the gap has a table on each side. One table may have two columns of dates."""
    sides = _sides(lines, gutter)
    if any(table_heads(sides[1], words)):
        return any(table_heads(sides[0], words)) or any(
            len(e.phrases) > 2 for e in sides[0] if e.date
        )
    left, right = (
        [(line.phrases[0].kind, line.phrases[-1].kind) for line in side if line.is_surely_record]
        for side in sides
    )
    return 2 * sum(ends in left for ends in right) > len(right)


def _spans(line: PrintedLine, gutter: Extent, words: BillWords) -> bool:
    """Whether it is one line across both tables: a title, a total or a wider table's row."""
    if any(each.extent.joined(gutter) == each.extent for each in line.phrases):
        return True
    if not all(sides := _sides([line], gutter)):
        return False
    (left,), (right,) = sides
    if not line.has_values:
        is_rest = any(map(words.column_of, right.texts)) and not words.is_header(right.texts)
        return is_rest and words.is_header(line.texts)
    is_cut = [side.phrases[-1].kind is TextKind.DECIMAL for side in (left, right)] == [False, True]
    return is_cut and _begins_row(left, words) and not _begins_row(right, words)


def _begins_row(line: PrintedLine, words: BillWords) -> bool:
    return line.may_be_record or words.names_total(line.text)


def _pairs(band: Lines, gutter: Extent, words: BillWords) -> Iterator[tuple[Lines, Lines]]:
    """Tables whose headers are level make a pair. Other columns flow as a newspaper's do."""
    left, right = _sides(band, gutter)
    beside = [right[head.first].baseline for head in table_heads(right, words)]
    tops = []
    for head in table_heads(left, words):
        top = left[head.first]
        if any(abs(top.baseline - other) < top.size for other in beside):
            above = takewhile(lambda line: _is_heading(line, words), left[: head.first][::-1])
            tops.append([top, *above][-1])
    tops += _closing_line(left, right, words) if tops else []
    cuts = {sum(line.baseline < top.baseline - top.size / 2 for line in band) for top in tops}
    return (
        _sides(band[start:end], gutter) for start, end in pairwise(sorted({0, *cuts, len(band)}))
    )


def _is_heading(line: PrintedLine, words: BillWords) -> bool:
    return words.names_line(line.text) or (not line.has_values and words.names_service(line.text))


def _closing_line(left: Lines, right: Lines, words: BillWords) -> Lines:
    """The total of both tables, or the next subscriber's number, below all that is on the right."""
    has_own_total = any(words.names_total(line.text) for line in right)
    for above, line in pairwise(left):
        is_shared = words.names_total(line.text) and (
            words.names_total(above.text) or not has_own_total
        )
        if line.baseline > right[-1].baseline + line.size and (
            is_shared or words.names_line(line.text)
        ):
            return [line]
    return []
