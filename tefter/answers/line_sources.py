"""What each of a line's files turned out to be, by the records that it gave."""

from collections import defaultdict
from datetime import datetime

from attrs import frozen

from domain.calendar import local
from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.translation import tr, tr_count
from projections.wording import Language
from tefter.view import View


@frozen
class LineSource:
    file: str
    taken_for: str  # in words
    records: int = 0  # with the times of the first and the last; none for an invoice alone
    first: datetime | None = None
    last: datetime | None = None


def line_sources(view: View, line: str | None) -> list[LineSource]:
    files = {each.name for each in view.files} - {each.name for each in view.replies}
    by_file = defaultdict(list)
    for fact in view.timeline(line).recorded:
        # A workbook's facts name their sheet too.
        by_file[fact.file if fact.file in files else fact.file.rpartition("[")[0]].append(fact)
    return [_source(name, own) for name, own in by_file.items() if name in files]


def _source(file: str, facts: list[Fact]) -> LineSource:
    if all(isinstance(each, kinds.BillClaimed | kinds.Opened) for each in facts):
        return LineSource(file, _taken_for(facts))
    times = [fact.at for fact in facts]
    return LineSource(file, _taken_for(facts), len(facts), local(min(times)), local(max(times)))


def _taken_for(facts: list[Fact]) -> str:
    usage = [fact for fact in facts if isinstance(fact, kinds.Usage)]
    listed = [fact for fact in usage if fact.evidence != "phone" and not fact.stated_by]
    months = sorted({each.period for each in facts if isinstance(each, kinds.BillClaimed)})
    signs = {
        _invoices(months): bool(months),
        tr("a contract"): any(isinstance(each, kinds.Committed) for each in facts),
        tr("an itemised listing"): bool(listed),
        tr("a phone's own log"): any(fact.evidence == "phone" for fact in usage),
        tr("the operator's messages"): any(fact.stated_by for fact in facts),
    }
    return ", ".join(name for name, is_seen in signs.items() if is_seen) or tr("the line's records")


def _invoices(months: list[str]) -> str:
    if len(months) == 1:
        return tr("an invoice for {month}", month=Language().month(months[0]))
    return tr_count("bills for {count} month", "bills for {count} months", len(months))
