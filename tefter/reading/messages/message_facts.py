"""The facts that the operator's messages in one backup state."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, Instant, day_of
from domain.events import facts
from domain.events.enums import Kind
from domain.events.facts import Fact
from domain.registry.operators import OPERATORS
from domain.translation import tr, tr_count
from tefter.reading.cell_text import Memo, excerpt
from tefter.reading.messages.sentences import OPTION, PLAN, Sentences, Word
from tefter.reading.messages.statements import Statement, mentions, statements
from tefter.reading.messages.wordings import Tables, Wordings
from tefter.reading.options import Names
from tefter.reading.report import Notes

Values = dict[str, Any]
Meant = tuple[type[Fact], Values]  # a kind of fact, and its own fields

_MTON = "mton"
_OF_MONEY: dict[str, Meant] = {
    "topup": (facts.ToppedUp, {}),
    "payment": (facts.Paid, {}),
    "refund": (facts.Credited, {"item": "refund"}),
    "transfer_in": (facts.Credited, {"item": "transfer"}),
    "transfer_out": (facts.Charged, {"item": "transfer"}),
    "network_fee": (facts.Charged, {"item": facts.NETWORK_FEE}),
}
_AS_THEY_ARE: dict[str, Meant] = {
    "mton_on": (facts.MtonCommanded, {"text": "PRIJAVA"}),
    "mton_off": (facts.MtonCommanded, {"text": "ODJAVA"}),
    "limit_off": (facts.LimitLifted, {}),
    "limit_grant": (facts.LimitGranted, {}),
    "limit": (facts.NoticeClaimed, {"item": "limit"}),
    "80_percent": (facts.NoticeClaimed, {"item": Kind.AT_80_PERCENT.value}),
    "100_percent": (facts.NoticeClaimed, {"item": Kind.AT_100_PERCENT.value}),
    "renewal_notice": (facts.NoticeClaimed, {"item": Kind.RENEWAL.value}),
}
_PAID_FOR = ("plan_on", "renewal", "mton_fee")
_SAME_NEWS_SECONDS = 120  # an operator may confirm one thing twice
_ROWS_NAMED = 3


class Message(NamedTuple):
    received: Fact  # the incoming SMS itself
    sent_at: Instant
    operator: str
    text: str
    sim: str


class _Read(NamedTuple):
    message: Message
    facts: list[Fact]
    is_understood: bool
    names: set[str | None]  # the plans and options that it mentions
    may_be_a_notice: bool


class OperatorMessages:
    """Gathers the operator's messages as a backup passes, since they explain one another."""

    def __init__(self, line: str, names: Names, users: Tables, notes: Notes) -> None:
        self._line, self._names, self._notes = line, names, notes
        self._wordings = {operator: Wordings(operator, users) for operator in OPERATORS}
        self.operator_of = Memo(self._operator_of)
        self.held: list[Message] = []

    def _operator_of(self, sender: str) -> str | None:
        return next((key for key, own in self._wordings.items() if own.is_sender(sender)), None)

    @cached_property
    def _sentences(self) -> Sentences:
        return Sentences(self._names, self._line)

    def facts(self) -> Iterator[Fact]:
        read = [self._read(each) for each in sorted(self.held, key=lambda each: each.sent_at)]
        read = list(_without_repeats(_without_unsure_renewals(self._of_one_sim(read))))
        for message, stated, is_understood, _, may_be_a_notice in read:
            is_marked = may_be_a_notice and not is_understood
            yield replace(message.received, stated_by=message.operator if is_marked else None)
            yield from stated
        self._report(read)

    def _read(self, message: Message) -> _Read:
        wordings = self._wordings[message.operator]
        sentences = self._sentences.of(message.text, day_of(message.sent_at))
        said = statements(sentences, wordings)
        stated = _facts_of(said, message)
        has = partial(mentions, sentences, wordings)
        is_offer = has("offers") and not has("of_warnings")
        is_idle = is_offer or any(each.kind == "nothing" for each in said)
        names = {word.name for sentence in sentences for word in sentence.words if word.name}
        may_be_a_notice = bool(names) or has("of_notices")
        return _Read(message, stated, bool(stated) or is_idle, {*names}, may_be_a_notice)

    def _of_one_sim(self, read: list[_Read]) -> list[_Read]:
        """Two SIMs of one operator have two balances, and a message does not say whose it is."""
        sims = {(each.message.operator, each.message.sim) for each in read if each.facts}
        counts = Counter(operator for operator, sim in sims if sim)
        if not (mixed := {operator for operator, count in counts.items() if count > 1}):
            return read
        self._notes.doubt(
            tr("the operator's messages came to several SIMs, so choose the line's with --sim")
        )
        return [_unread(e) if e.facts and e.message.operator in mixed else e for e in read]

    def _report(self, read: list[_Read]) -> None:
        notes = self._notes
        used = Counter(OPERATORS[each.message.operator].name for each in read if each.facts)
        for name, count in used.items():
            notes.conventions.add(
                tr("messages from {name} that state facts: {count:,}", name=name, count=count)
            )
        if len(used) > 1:
            notes.doubt(tr("of several operators' messages, only the line's own count"))
        self._count_the_rest(read)

    def _count_the_rest(self, read: list[_Read]) -> None:
        notes = self._notes
        if idle := sum(each.is_understood and not each.facts for each in read):
            notes.left_out.add(tr("the operator's offers and reminders: {count:,}", count=idle))
        if rows := sorted(each.message.received.row for each in read if not each.is_understood):
            notes.doubt(
                tr_count(
                    "{count:,} message from the operator was not understood, and is in no figure "
                    "(row {rows}). --words can add its wording",
                    "{count:,} messages from the operator were not understood, and are in no "
                    "figure (rows {rows}). --words can add their wordings",
                    len(rows),
                    rows=", ".join([*map(str, rows[:_ROWS_NAMED]), "…"][: len(rows)]),
                )
            )


def _facts_of(said: list[Statement], message: Message) -> list[Fact]:
    price, received = _price_among(said), message.received
    found: dict[tuple[object, ...], Fact] = {}
    for statement in said:
        own_price = price if statement.kind in _PAID_FOR else None
        texts = dict.fromkeys(each.text for each in (statement, own_price) if each)
        source: Values = {
            "file": received.file, "row": received.row, "at": message.sent_at,
            "line": received.line, "stated_by": message.operator,
            "note": " ".join(map(_printable, texts)),
        }  # fmt: skip
        for kind, values in _meant_by(statement, own_price):
            fact = kind(**source, **values)
            found.setdefault(fact.content(), fact)
    return _without_vaguer(list(found.values()))


def _price_among(said: list[Statement]) -> Statement | None:
    """A price is that of the one thing in its message that is paid for."""
    paid_for = {(e.kind, e.item and e.item.name) for e in said if e.kind in _PAID_FOR}
    return next((each for each in said if each.kind == "price" and len(paid_for) == 1), None)


def _without_vaguer(stated: list[Fact]) -> list[Fact]:
    """A message may say a thing twice, and name its plan only once."""
    named = {type(fact) for fact in stated if getattr(fact, "item", None)}
    return [fact for fact in stated if getattr(fact, "item", None) or type(fact) not in named]


def _meant_by(statement: Statement, price: Statement | None) -> list[Meant]:
    kind, item, amount, _ = statement
    if kind in _AS_THEY_ARE:
        return [_AS_THEY_ARE[kind]]
    if kind in (*_PAID_FOR, "plan_off"):
        cost = amount or (price.amount if price else None)
        return _of_an_order(kind, item, cost)
    if kind == "switch" and item:
        return [(facts.Switched, {"tariff": item.name, "granted": True})]
    return _of_an_amount(kind, amount) if amount else []


def _of_an_amount(kind: str, amount: Word) -> list[Meant]:
    if kind == "balance":
        return [(facts.BalanceClaimed, {"amount": amount.amount, "places": amount.places})]
    if kind == "spend":
        return [(facts.NoticeClaimed, {"item": Kind.SPEND.value, "spend": abs(amount.amount)})]
    if kind not in _OF_MONEY or amount.amount <= 0:
        return []
    fact, values = _OF_MONEY[kind]
    return [(fact, values | {"amount": amount.amount})]


def _of_an_order(kind: str, item: Word | None, cost: Word | None) -> list[Meant]:
    """A message says what the operator did, so its order is `granted` whatever the terms say."""
    what, name = (item.plain, item.name) if item else (None, _MTON if kind == "mton_fee" else None)
    charged: Values = {"charged": abs(cost.amount), "places": cost.places} if cost else {}
    notice: Meant = (facts.NoticeClaimed, {"item": kind})
    if kind == "plan_off":
        off: Values = {"item": name}
        is_option = what == OPTION
        return [(facts.OptionCancelled, off)] if is_option else [(facts.PlanCancelled, off), notice]
    if kind != "plan_on":
        return [(facts.RenewalClaimed, {"item": name, **charged})]
    on: Values = {"item": name, "granted": True, **charged}
    if what == OPTION:
        return [(facts.OptionOrdered, on)]
    return [(facts.PlanOrdered, on), notice] if what == PLAN else []


def _printable(sentence: str) -> str:
    return " ".join(map(excerpt, sentence.split()))


def _unread(read: _Read) -> _Read:
    return read._replace(facts=[], is_understood=False)


def _without_unsure_renewals(read: list[_Read]) -> Iterator[_Read]:
    """A message that was not understood may have switched a plan back on, which then renews."""
    off: set[str | None] = set()
    unsure: set[str | None] = set()
    for each in read:
        if not each.is_understood and off:
            unsure |= each.names
        for fact in each.facts:
            if isinstance(fact, facts.PlanCancelled | facts.OptionCancelled):
                off, unsure = {fact.item}, set()
            elif isinstance(fact, facts.PlanOrdered):
                off, unsure = set(), set()
        renewed = {e.item for e in each.facts if isinstance(e, facts.RenewalClaimed)}
        yield _unread(each) if renewed and unsure and renewed <= {None, *unsure} else each


def _without_repeats(read: Iterator[_Read]) -> Iterator[_Read]:
    """Two messages tell of one thing, unless their balances show that it happened twice."""
    last: dict[tuple[object, ...], tuple[Instant, int | None]] = {}
    for each in read:
        balances = (e.amount for e in each.facts if isinstance(e, facts.BalanceClaimed))
        balance, kept = next(balances, None), []
        for fact in each.facts:
            is_renewal = isinstance(fact, facts.RenewalClaimed)
            key = type(fact), getattr(fact, "amount", None), not is_renewal and _item_of(fact)
            at, before = last.get(key, (0, None))
            is_soon = fact.at - at <= (DAY_SECONDS if is_renewal else _SAME_NEWS_SECONDS)
            if not is_soon or (None not in (balance, before) and balance != before):
                kept.append(fact)
                last[key] = fact.at, balance
        yield each._replace(facts=kept)


def _item_of(fact: Fact) -> object:
    return tuple(getattr(fact, name, None) for name in ("item", "text", "spend"))
