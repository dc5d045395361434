"""A root cause in words: what the operator's billing does in place of what the terms say."""

from collections.abc import Callable, Iterator
from datetime import datetime

from domain.calendar import NEVER
from domain.events.price import Price
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.numbering import HOME
from domain.prices.pricelist import Path
from domain.prices.root_cause import RootCause
from domain.prices.schema import NO_PLAN
from domain.translation import marked, tr, tr_count
from projections.wording import Language, words_for
from projections.wording.language import capital

_CHARGED_FOR = {
    ("call",): marked("calls", "root cause"),
    ("sms",): marked("SMS", "root cause"),
    ("mms",): marked("MMS", "root cause"),
    ("data",): marked("data sessions", "root cause"),
    ("roaming", "call_out"): marked("calls made in roaming", "root cause"),
    ("roaming", "call_in"): marked("calls received in roaming", "root cause"),
    ("roaming", "sms"): marked("SMS in roaming", "root cause"),
    ("roaming", "mms"): marked("MMS in roaming", "root cause"),
    ("roaming", "data"): marked("data sessions in roaming", "root cause"),
    ("weekend", "setup"): marked("calls inside the weekend minutes", "root cause"),
    ("favourite", "change"): marked("changes of the favourite number", "root cause"),
    ("fee",): marked("monthly fees", "root cause"),
    ("minimum",): marked("minimum spends", "root cause"),
    ("price",): marked("purchases and renewals", "root cause"),
    ("renewal",): marked("renewals", "root cause"),
}
_TO = {
    "mtel": marked("to Mtel's mobile network"),
    "mtel-fixed": marked("to Mtel's fixed network"),
    "eronet": marked("to HT Eronet's mobile network"),
    "bh": marked("to BH Telecom's mobile network"),
    "novotel": marked("to novotel's network"),
    "fixed": marked("to other fixed networks"),
    "bih": marked("within BiH", "root cause"),
    "voicemail": marked("to voicemail"),
    "group": marked("within the group"),
    "premium": marked("to premium numbers"),
    "abroad": marked("abroad", "root cause"),
    "favourite": marked("to the favourite number"),
    "unknown": marked("to other numbers"),
}
_PER = {
    "call": marked("{amount} a minute"),
    "call_out": marked("{amount} a minute"),
    "call_in": marked("{amount} a minute"),
    "data": marked("{amount} per MB"),
}
_SERVICES = {"minutes": "call"}  # by an allowance's key, where the two differ
_MOBILE = ("mtel", "eronet", "bh")
_MOST_NAMED = 4


def rule_in_words(cause: RootCause, book: PriceBook) -> str:
    """Return a sentence with no full stop, such as "Calls to 063 cost 0.24 in place of 0.20"."""
    return capital(_RULES[cause.kind](_Wording(cause, book)))


def days_in_words(cause: RootCause, first: datetime, last: datetime, words: Language) -> str:
    """`first` and `last` are of the records that show the cause."""
    if cause.end < NEVER and first.date() == last.date():
        return tr("on {day}", "root cause", day=words.day(first))
    if cause.end < NEVER:
        return tr(
            "from {first} to {last}", "root cause", first=words.day(first), last=words.day(last)
        )
    if cause.start:
        return tr("since {day}", "root cause", day=words.day(first))
    return tr("since {day} at least", day=words.day(first))


class _Wording:
    def __init__(self, cause: RootCause, book: PriceBook) -> None:
        self.cause, self.book, self.words = cause, book, words_for(book)

    def price(self) -> str:
        per = _PER.get(self.cause.key[-1])
        value = self._each(lambda each: self._km(each[0]), listed=False)
        return tr(
            "{records} cost {value} in place of {listed}",
            records=self._records(),
            value=tr(per, amount=value) if per else value,
            listed=self._each(lambda each: self._km(each[0]), listed=True),
        )

    def setup_fee(self) -> str:
        values = {"records": self._records(), "value": self._km(self.cause.changes[0].value[0])}
        if not any(each.listed[0] for each in self.cause.changes):
            return tr("{records} carry a set-up fee of {value} where none is due", **values)
        listed = self._each(lambda each: self._km(each[0]), listed=True)
        return tr(
            "{records} carry a set-up fee of {value} in place of {listed}", listed=listed, **values
        )

    def interval(self) -> str:
        def shown(steps: tuple[int, ...]) -> str:
            is_data = self.cause.key[-1] == "data"
            return self.words.volume(steps[1], exact=True) if is_data else f"{steps[0]}+{steps[1]}"

        return tr(
            "{records} are rounded up by {value} in place of {listed}",
            records=self._records(),
            value=self._each(shown, listed=False),
            listed=self._each(shown, listed=True),
        )

    def allowance(self) -> str:
        words, unit = self.words, self.cause.key[-1]

        def shown(size: tuple[int, ...]) -> str:
            if unit == "data":
                return words.volume(size[0])
            return (
                words.duration(60 * size[0]) if unit == "minutes" else words.quantity(unit, size[0])
            )

        return words.listing(
            tr(
                "{holder} gives {value} in place of {listed}",
                holder=self._holder(each.holder),
                value=shown(each.value),
                listed=shown(each.listed),
            )
            for each in self.cause.changes
        )

    def coverage(self) -> str:
        unit = self.cause.key[-1]
        records = self._to(tr(_CHARGED_FOR[_SERVICES.get(unit, unit),]))
        values = {"records": records, "holders": self._holders()}
        if self.cause.manner == kinds.ADDED:
            return tr(
                "{records} are taken from the allowance of {holders}, which does not cover them",
                **values,
            )
        return tr("{records} are left out of the allowance of {holders}", **values)

    def period(self) -> str:
        def shown(days: tuple[int, ...]) -> str:
            return self.words.count(days[0], "day") if days[0] else tr("a month", "root cause")

        return tr(
            "a period of {holders} lasts {value} in place of {listed}",
            holders=self._holders(),
            value=self._each(shown, listed=False),
            listed=self._each(shown, listed=True),
        )

    def duplicate(self) -> str:
        records = self.words.listing(tr(_CHARGED_FOR[each,]) for each in self.cause.destinations)
        if self.cause.lists_twice:
            return tr("{records} are listed and charged twice", records=records)
        return tr("{records} are charged twice over", records=self._on(records))

    def _records(self) -> str:
        key = self.cause.key
        plain = (key[0], key[-1]) if key[0] == "roaming" else key
        return self._on(self._to(tr(_CHARGED_FOR.get(plain) or _CHARGED_FOR[key[-1:]])))

    def _on(self, records: str) -> str:
        if self.cause.changes[0].holder[0] != "tariffs":
            return tr("{records} of {holders}", records=records, holders=self._holders())
        return tr("{records} on {holders}", records=records, holders=self._holders())

    def _to(self, records: str) -> str:
        places = self.words.listing(self._places())
        return f"{records} {places}" if places else records

    def _places(self) -> Iterator[str]:
        named = self.cause.destinations
        yield from (self._network(each) for each in named if each in _TO)
        if prefixes := [_dialled(each) for each in named if each not in _TO]:
            yield tr("to {prefixes}", prefixes=self.words.listing(prefixes))

    def _network(self, name: str) -> str:
        numbers = self.book.at(self.cause.end - 1).numbers.figures
        own = [_dialled(prefix) for (prefix,), figure in numbers.items() if figure.value == name]
        shows_digits = name in _MOBILE and 0 < len(own) < _MOST_NAMED
        return f"{tr(_TO[name])} ({', '.join(own)})" if shows_digits else tr(_TO[name])

    def _holders(self) -> str:
        holders = [each.holder for each in self.cause.changes]
        own = [each for each in holders if each[-1] != NO_PLAN or each[:-1] not in holders]
        if len(own) > _MOST_NAMED and all(e[0] == "tariffs" and not e[2:] for e in own):
            return tr_count("{count:,} tariff", "{count:,} tariffs", len(own))
        return self.words.listing(map(self._holder, own))

    def _holder(self, holder: Path) -> str:
        title = self.words.title(holder[:2][-1])
        if holder[-1] == NO_PLAN:
            return tr("{tariff} with no plan", tariff=title)
        if kinds.ON_PLAN in holder:
            return tr("{tariff} with {plan}", tariff=title, plan=self.words.title(holder[-1]))
        if "weekend" in self.cause.key and self.cause.kind not in kinds.RATE_KINDS:
            return tr("{tariff} at weekends", tariff=title)
        return title

    def _each(self, shown: Callable[[tuple[int, ...]], str], *, listed: bool) -> str:
        values = (each.listed if listed else each.value for each in self.cause.changes)
        return self.words.listing(map(shown, dict.fromkeys(values)))

    def _km(self, fine: int) -> str:
        return self.words.money(Price("", fine).km)


def _dialled(prefix: str) -> str:
    return f"0{prefix[len(HOME) :]}" if prefix.startswith(HOME) else prefix


_RULES: dict[str, Callable[[_Wording], str]] = {
    kinds.PRICE: _Wording.price,
    kinds.SETUP_FEE: _Wording.setup_fee,
    kinds.INTERVAL: _Wording.interval,
    kinds.ALLOWANCE: _Wording.allowance,
    kinds.COVERAGE: _Wording.coverage,
    kinds.PERIOD: _Wording.period,
    kinds.DUPLICATE: _Wording.duplicate,
}
