"""Which fields make one record.

Nothing marks where a record ends, so an empty line and each kind of field are tried as its start,
and the one that gives the most whole records is taken.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from tefter.reading.formats.pasted.loose_fields import Field, Look
from tefter.reading.notation.services import event_of

Group = list[Field]

_STARTS = (None, Look.SERVICE, Look.DATE, Look.CLOCK, Look.NUMBER, Look.AMOUNT)
_MOST = {Look.DATE: 1, Look.SERVICE: 1, Look.NUMBER: 1, Look.CLOCK: 2, Look.AMOUNT: 3}
_DIALLED = ("call", "sms", "mms")


def grouped(fields: list[Field]) -> list[Group] | None:
    """Return the records and what stands between them, unless few of them are whole."""
    fields = _with_services(fields)
    usual = None if has(fields, Look.SERVICE) else "call"
    tried = (list(_groups(fields, start)) for start in _STARTS)
    groups = max(tried, key=lambda each: _score(each, usual))
    whole = sum(_is_whole(group, usual) for group in groups)
    priced = sum(has(group, Look.AMOUNT) and is_a_record(group) for group in groups)
    return groups if whole and 2 * whole >= priced else None


def _with_services(fields: list[Field]) -> list[Field]:
    """A list of calls may say only "Odlazni", and a heading may say it for all the lines below."""
    if not has(fields, Look.SERVICE):
        return _turned(fields, Look.DETAIL, Look.SERVICE)
    rows = {look: {field.row for field in fields if field.look is look} for look in Look}
    records = rows[Look.DATE] & rows[Look.AMOUNT] & (rows[Look.NUMBER] | rows[Look.MEASURE])
    are_headings = records and records.isdisjoint(rows[Look.SERVICE])
    return _turned(fields, Look.SERVICE, Look.ASIDE) if are_headings else fields


def _turned(fields: list[Field], look: Look, into: Look) -> list[Field]:
    return [field._replace(look=into) if field.look is look else field for field in fields]


def has(group: Group, look: Look) -> bool:
    return any(field.look is look for field in group)


def is_a_record(group: Group) -> bool:
    """In doubt it is one, since a bad row is seen and one left out may not be."""
    looks = {field.look for field in group} - {Look.TEXT, Look.STATUS, Look.DETAIL}
    if Look.SERVICE in looks:
        return not looks.isdisjoint([Look.DATE, Look.CLOCK, Look.AMOUNT])
    is_priced = any(field.look is Look.AMOUNT and not field.label for field in group)
    return Look.DATE in looks and (is_priced or (_is_timed(group) and len(looks) > 2))


def _groups(fields: list[Field], start: Look | None) -> Iterator[Group]:
    """Where there are fewer dates than records, each is a heading for the records below it."""
    counts = Counter(field.look for field in fields)
    has_headings = counts[Look.DATE] < counts[Look.SERVICE] <= counts[Look.CLOCK]
    group: Group = []
    day: Group = []
    for line in (list(own) for _, own in groupby(fields, attrgetter("row"))):
        heading = _day_in(line) if has_headings else []
        if group and (heading or _ends(group, line, start)):
            yield _dated(group, day)
            group = []
        day = heading or day
        group += [] if heading else line
    yield _dated(group, day)


def _day_in(line: Group) -> Group:
    """Return the date of a line that holds nothing else but words, as a weekday."""
    others = [field for field in line if field.look is not Look.TEXT]
    return others if [field.look for field in others] == [Look.DATE] and not _is_timed(line) else []


def _dated(group: Group, day: Group) -> Group:
    return group + day if has(group, Look.CLOCK) and not has(group, Look.DATE) else group


def _ends(group: Group, line: Group, start: Look | None) -> bool:
    """Say whether a line belongs to the next record."""
    if has(group + line, Look.ASIDE):
        is_its_amount = [field.look for field in (group[-1], *line)] == [Look.ASIDE, Look.AMOUNT]
        return not is_its_amount
    return _is_too_full(group + line) or _starts_a_record(line[0], group, start)


def _is_too_full(group: Group) -> bool:
    looks = Counter(field.look for field in group)
    labels = [field.label for field in group if field.label]
    return any(looks[look] > most for look, most in _MOST.items()) or len({*labels}) < len(labels)


def _starts_a_record(field: Field, group: Group, start: Look | None) -> bool:
    is_complete = has(group, Look.SERVICE) and has(group, Look.AMOUNT)
    if field.follows_a_gap and (start is None or (is_complete and field.look is Look.TEXT)):
        return True
    may_be_a_duration = start is Look.CLOCK and has(group, start) and not is_complete
    return field.look is start and not may_be_a_duration


def _is_timed(group: Group) -> bool:
    return any(field.look in (Look.CLOCK, Look.DATE) and ":" in field.text for field in group)


def _is_whole(group: Group, usual: str | None) -> bool:
    """It has a service and a time, and a number if and only if it was dialled."""
    event = next((event_of(field.text) for field in group if field.look is Look.SERVICE), usual)
    has_number = has(group, Look.NUMBER)
    is_dated = has(group, Look.DATE) and (_is_timed(group) or (has_number and not usual))
    return bool(event) and is_dated and has_number == (event in _DIALLED)


def _score(groups: list[Group], usual: str | None) -> tuple[int, int]:
    whole = [group for group in groups if _is_whole(group, usual)]
    priced = sum(has(group, Look.AMOUNT) for group in whole)
    return len(whole) + priced, sum(group[0].follows_a_gap for group in whole)
