"""One moment of a ledger. Whatever is appended meanwhile, all that it reads stays as it was."""

from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from domain.calendar import Day, Instant
from domain.errors import InputError
from domain.events.enums import Basis
from domain.events.facts import Fact, Renumbered
from domain.line.timeline import Opening, Timeline
from domain.prices.pricelist import PriceList, parse
from domain.prices.root_cause import RootCause, in_order
from domain.registry.readings import choose
from domain.replay import subscription_at
from domain.rules import Rules
from domain.translation import tr
from projections.columns import recorded_time
from tefter import price_lists
from tefter.reading.spelling import phone_number
from tefter.store import events
from tefter.store.application import Store, no_ledger
from tefter.store.events import BOOKED, LEDGER, LINES_END, SEALS, Linked
from tefter.store.standing import not_withdrawn, standing_facts, standing_ledger_events

if TYPE_CHECKING:
    from projections.booking import Books
    from projections.inference.figures import Shown

Progress = Callable[[str, int, int], None]  # what is being done, how much is done, of how much
_NOT_PLAIN = frozenset([Linked, Renumbered, events.Repeated, events.Withdrawn])
Streams = list[tuple[str, int]]  # each with its last version


class Settings(NamedTuple):
    """What was given for this run only."""

    prices: tuple[PriceList, ...] = ()
    readings: Mapping[str, str] = {}
    opening: Opening | None = None
    infers: bool = False  # the operator's usual prices fill the gaps in the lists
    usual: "tuple[Shown, ...]" = ()  # those prices, as the records show them
    whole: bool = False
    denied: frozenset[str] = frozenset()
    causes: tuple[RootCause, ...] | None = None  # an audit's, in place of the confirmed ones


class Moment(NamedTuple):
    position: int  # in the notification log
    seal: int
    hash: bytes
    known_at: int | None  # microseconds since 1970

    @classmethod
    def latest(cls, store: Store, known_at: int | None = None) -> "Moment":
        version, digest, position = store.head(SEALS)
        if not version and store.is_empty():
            raise no_ledger(store.database)
        if not version:  # unless its first transaction has landed just now
            version, digest, position = store.head(SEALS)
        if not version:
            raise store.damaged(SEALS)
        return cls(position, version, digest, known_at)

    @property
    def digest(self) -> str:
        return f"{self.seal}:{self.hash.hex()}"


class ImportedFile(NamedTuple):
    name: str
    sha256: str
    recorded: datetime
    skipped_rows: int
    doubts: tuple[str, ...]


class View:
    def __init__(
        self,
        open_store: Callable[[], Store],
        moment: Moment,
        settings: Settings,
        *,
        temporary: bool = False,
        progress: Progress | None = None,
        close_store: Callable[[], None] = lambda: None,
    ) -> None:
        self._open_store, self.close_store = open_store, close_store
        self.moment, self.settings, self.temporary = moment, settings, temporary
        self.position, self.known_at, self.progress = moment.position, moment.known_at, progress

    @property
    def store(self) -> Store:
        return self._open_store()

    def with_settings(self, settings: Settings, moment: Moment | None = None) -> "View":
        return View(
            self._open_store, moment or self.moment, settings,
            temporary=self.temporary, progress=self.progress, close_store=self.close_store,
        )  # fmt: skip

    # The ledger as a whole

    @cached_property
    def ledger_events(self) -> list[events.LedgerEvent]:
        """Those that no undo has taken back."""
        return standing_ledger_events(self.all_ledger_events)

    @cached_property
    def all_ledger_events(self) -> list[events.LedgerEvent]:
        heads = dict(self.store.streams(LEDGER, f"{LEDGER} ", self.position))
        return self._known(self.store.ledger_events(heads.get(LEDGER, 0)))

    @property
    def digest(self) -> str | None:
        return None if self.temporary else self.moment.digest

    def holds(self, digest: str) -> bool:
        """Whether the ledger was once at this digest. `verify` checks all that it stands for."""
        seal, _, wanted = digest.strip().lower().partition(":")
        if not seal.isdecimal() or int(seal) > self.moment.seal:
            return False
        found = self.store.event_at(SEALS, int(seal))
        return bool(found.version) and found.hash.hex() == wanted

    @property
    def files(self) -> list[ImportedFile]:
        found: dict[tuple[str, str], ImportedFile] = {}
        for event in self.ledger_events:
            for file in event.files if isinstance(event, events.ImportStarted) else ():
                doubts = tuple(each.worded() for each in file.doubt_messages) or file.doubts
                imported = ImportedFile(
                    file.name, file.sha256, recorded_time(event.recorded), file.skipped, doubts
                )
                found.setdefault((file.name, file.sha256), imported)
        return list(found.values())

    @cached_property
    def replies(self) -> list[events.SourceFile]:
        """The sources that are a person's reply to a question on a line."""
        imports = (each for each in self.ledger_events if isinstance(each, events.ImportStarted))
        return [file for each in imports for file in each.files if file.question]

    @cached_property
    def _periods(self) -> dict[str, tuple[Day, Day]]:
        """The days that each listing says it covers, unless files of its name disagree."""
        stated: dict[str, set[tuple[Day, Day] | None]] = {}
        for event in self.ledger_events:
            for file in event.files if isinstance(event, events.ImportStarted) else ():
                stated.setdefault(file.name, set()).add(file.period)
        return {name: days for name, own in stated.items() if len(own) == 1 and (days := own.pop())}

    def _periods_of(self, facts: list[Fact]) -> dict[str, tuple[Day, Day]]:
        """A fact's `file` ends in its page or sheet, in brackets."""
        names = ((file, file.rpartition("[")[0]) for file in {fact.file for fact in facts})
        found = ((file, self._periods.get(file) or self._periods.get(bare)) for file, bare in names)
        return {file: days for file, days in found if days}

    @cached_property
    def _denied(self) -> dict[str | None, set[str]]:
        found: dict[str | None, set[str]] = {}
        for reply in (each for each in self.replies if each.denies):
            found.setdefault(reply.line, set()).add(reply.question)
        return found

    @property
    def unfinished(self) -> dict[tuple[str, str | None], events.SourceFile]:
        """The files whose import began and has not ended, by their digest and line."""
        begun: dict[tuple[str, str | None], events.SourceFile] = {}
        for event in self.ledger_events:
            if isinstance(event, events.ImportStarted):
                begun |= {(file.sha256, file.line): file for file in event.files}
            elif isinstance(event, events.ImportFinished):
                for file in event.files:
                    begun.pop((file.sha256, file.line), None)
        return begun

    @cached_property
    def price_events(self) -> list[tuple[PriceList, datetime]]:
        return [
            (restored(event.prices), recorded_time(event.recorded))
            for event in self.ledger_events
            if isinstance(event, events.PricesAdded)
        ]

    @cached_property
    def confirmed_causes(self) -> tuple[RootCause, ...]:
        """A cause that was confirmed again stands as it was the last time."""
        confirmed = (e.cause for e in self.ledger_events if isinstance(e, events.CauseConfirmed))
        return in_order({each.id: each for each in confirmed}.values())

    @cached_property
    def rules(self) -> Rules:
        stored = [price_list for price_list, _ in self.price_events]
        given, causes, filled = self.settings.prices, self.settings.causes, None
        causes = self.confirmed_causes if causes is None else causes
        if self.settings.usual and not self.settings.infers:
            from projections.causes.usual_changes import usual_lists

            assumed, unlisted = usual_lists(self.settings.usual, causes)
            given = (*given, *assumed)
            filled = price_lists.book_of(stored, (*unlisted, *given)) if unlisted else None
        return Rules(
            price_lists.book_of(stored, given),
            choose(self.settings.readings),
            filled,
            self.settings.whole,
            self.settings.denied,
            causes=causes,
        )

    @cached_property
    def opening(self) -> Opening | None:
        return price_lists.with_known_tariff(self.settings.opening, self.rules.prices)

    # Lines

    def timeline(self, line: str | None) -> Timeline:
        """One line's. The number may be left out when the ledger has no other."""
        if line is not None:
            return self.timelines_named(line)[-1]
        found: list[Timeline] = []
        for stream, _ in self.store.streams("", LINES_END, self.position):
            found += self.timelines_owned_by(stream)
            if len(found) > 1:
                raise InputError(
                    tr(
                        "There are several lines, such as {number} and {other_number}. "
                        "Choose one with --line NUMBER; `tefter replay` lists them.",
                        number=found[0].number,
                        other_number=found[1].number,
                    )
                )
        if not found and self.known_at is not None:
            raise InputError(tr("No facts were known then. Give a later --known-at."))
        if not found:
            raise InputError(tr("There are no facts yet. Add some with `tefter import FILE`."))
        return found[0]

    def subscription(self, line: str | None, at: Instant | None) -> Timeline:
        """The subscription that the number had at this time, or by default its last."""
        return subscription_at(self.timeline(line), self.rules, at)

    def timelines_named(self, line: str) -> list[Timeline]:
        """The line that has this number, else those that once had it."""
        number = phone_number(line)
        timelines = self.timelines_tied_to(number)
        holding = [each for each in timelines if _numbers(each)[-1] == number]
        if found := holding or [each for each in timelines if number in _numbers(each)]:
            return found
        then = "" if self.known_at is None else tr(" that were known then")
        raise InputError(
            tr(
                "There are no facts on {number}{then}. `tefter replay` lists the lines.",
                number=number,
                then=then,
            )
        )

    def timelines_tied_to(self, number: str) -> list[Timeline]:
        return self._timelines(self._tied_to(number))

    def streams_tied_to(self, line: str) -> Streams:
        """The streams of this number and of all that a `renumber` ties to it."""
        self.timelines_named(line)
        return [
            found
            for number in sorted(self._tied_to(phone_number(line)))
            for found in self.store.streams(number, f"{number} ", self.position)
        ]

    def timelines_owned_by(self, stream: str) -> list[Timeline]:
        """Numbers tied by a `renumber` are read together, under the lowest of them."""
        return self.group_owned_by(stream)[1]

    def group_owned_by(self, stream: str) -> tuple[list[str], list[Timeline]]:
        tied = self._tied_to(stream)
        return (list(tied), self._timelines(tied)) if stream == min(tied) else ([], [])

    def events_on(self, number: str) -> list[Any]:
        """Return all that is stored on a number's stream."""
        return self.store.read(number, self.position)

    def facts_on(self, number: str) -> list[Fact]:
        """Return what stands on a number's own stream."""
        return standing_facts(self._known(self.events_on(number)))

    def _tied_to(self, number: str) -> dict[str, list[Fact]]:
        tied: dict[str, list[Fact]] = {}
        waiting = [number]
        while waiting:
            if (number := waiting.pop()) in tied:
                continue
            found = self.events_on(number)
            if _NOT_PLAIN.isdisjoint(map(type, found)):
                tied[number] = self._known(found)
                continue
            waiting += [each.number for each in found if isinstance(each, Linked)]
            waiting += [each.to for each in found if isinstance(each, Renumbered)]
            tied[number] = standing_facts(self._known(found))
        return tied

    def _timelines(self, tied: dict[str, list[Fact]]) -> list[Timeline]:
        prices, lines = self.rules.prices, list(tied.items())
        if len(lines) > 1:
            from domain.line.renumbering import untangle

            lines = untangle([fact for _, facts in sorted(lines) for fact in facts], prices)
        timelines: list[Timeline] = []
        for number, facts in lines:
            if facts:
                timeline = Timeline(number, facts, prices, self.opening)
                timeline.generation += sum(each.number == number for each in timelines)
                timeline.denied = frozenset(
                    key for each in _numbers(timeline) for key in self._denied.get(each, ())
                )
                timeline.stated_periods = self._periods_of(facts) if self._periods else {}
                timelines.append(timeline)
        return timelines

    def _known(self, found: list[Any]) -> list[Any]:
        if self.known_at is None:
            return found
        return [each for each in found if each.recorded <= self.known_at]

    # What is booked

    def books(self, timeline: Timeline) -> "Books":
        return self.books_on(booked_stream(timeline))

    def books_on(self, stream: str) -> "Books":
        from projections.booking import Books

        return Books.of(not_withdrawn(self._known(self.store.read(stream, self.position))))


def _numbers(timeline: Timeline) -> list[str]:
    later = timeline.facts if Renumbered in timeline.kinds else ()
    return [timeline.number, *(fact.to for fact in later if isinstance(fact, Renumbered))]


def booked_stream(timeline: Timeline) -> str:
    later = f" {timeline.generation}" if timeline.generation > 1 else ""
    return f"{BOOKED}{timeline.number}{later}"


def stored(price_list: PriceList) -> events.StoredPrices:
    return events.StoredPrices(price_list.file, price_list.basis, price_list.text)


@lru_cache(maxsize=16)  # each view of a ledger would parse its lists again
def restored(prices: events.StoredPrices) -> PriceList:
    return parse(prices.text, prices.file, Basis(prices.basis))
