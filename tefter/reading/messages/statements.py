"""What one message states. In doubt it states nothing, since a misreading could accuse."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby, takewhile
from typing import NamedTuple

from tefter.reading.messages.sentences import OPTION, PAUSE, PLAN, QUESTION, Sentence, Word
from tefter.reading.messages.wordings import Wording, Wordings

# These tell of what is to come, or of what cannot be done, and put no money in or out.
_NOTICES = ("80_percent", "100_percent", "renewal_notice", "spend", "limit", "nothing")
_PAUSE = re.compile(PAUSE)
_BEFORE_AN_OPTION = re.compile("opcij|paket|option")
_LONGEST_NAME = 4  # words


class Statement(NamedTuple):
    kind: str
    item: Word | None
    amount: Word | None
    text: str  # its sentence


class _Clause(NamedTuple):
    words: list[Word]
    is_to_come: bool  # it or a clause before it is in the future tense


def statements(sentences: list[Sentence], wordings: Wordings) -> list[Statement]:
    everything = [word for sentence in sentences for word in sentence.words]
    found = [
        statement
        for sentence in sentences
        for clause in _real_clauses(sentence, wordings)
        for statement in _stated(clause, sentence.text, everything, wordings)
    ]
    return [each for each in found if not _is_contradicted(each, found)]


def mentions(sentences: list[Sentence], wordings: Wordings, listed: str) -> bool:
    return any(_has(each.words, wordings.words("words", listed)) for each in sentences)


def _has(words: list[Word], listed: re.Pattern[str]) -> bool:
    return any(listed.fullmatch(word.plain) for word in words)


def _real_clauses(sentence: Sentence, wordings: Wordings) -> Iterator[_Clause]:
    """Yield a sentence's clauses, up to the first that offers something or sets a condition."""
    listed = partial(wordings.words, "words")
    words = _with_other_options(_without_preamble(sentence.words, listed("preambles")))
    words = list(takewhile(lambda word: not _has([word], listed("relatives")), words))
    if sentence.words[-1].plain == QUESTION:
        return
    is_to_come = False
    for part in _split(words, listed("joins")):
        is_to_come = is_to_come or _has(part, listed("conditions"))
        for clause in _split(part, _PAUSE):
            if _has(clause[:2], listed("conditions")) or _has(clause, listed("offers")):
                return
            is_to_come = is_to_come or _has(clause, listed("future"))
            yield _Clause(clause, is_to_come)


def _split(words: list[Word], joins: re.Pattern[str]) -> Iterator[list[Word]]:
    runs = groupby(words, lambda word: _has([word], joins))
    return (list(run) for is_join, run in runs if not is_join)


def _without_preamble(words: list[Word], preambles: re.Pattern[str]) -> list[Word]:
    for place, word in enumerate(words):
        following = [each.plain for each in words[place : place + 3]]
        if preambles.fullmatch(word.plain) and "da" in following:
            return words[:place] + words[place + following.index("da") + 1 :]
    return words


def _with_other_options(words: list[Word]) -> list[Word]:
    """An option that no list names is known by its capitals and figures, as "Net 5 GB" is."""
    for place, word in enumerate(words):
        if _BEFORE_AN_OPTION.match(word.plain):
            name = _capitalised(words[place + 1 : place + 1 + _LONGEST_NAME])
            if name and not all(each.written.isupper() for each in words if each.plain.isalpha()):
                slug = "-".join(each.plain for each in name)
                option = Word(OPTION, " ".join(each.written for each in name), slug)
                return [*words[: place + 1], option, *words[place + 1 + len(name) :]]
    return words


def _capitalised(words: list[Word]) -> list[Word]:
    for length, word in enumerate(words):
        if word.plain.isupper() or not (word.written[0].isupper() or word.written[0].isdigit()):
            return words[:length]
    return words


def _stated(
    clause: _Clause, text: str, everything: list[Word], wordings: Wordings
) -> Iterator[Statement]:
    """An amount or a name serves one statement, and the earlier wording has it."""
    plain = "".join(f"{word.plain} " for word in clause.words)
    taken: set[int] = set()
    for wording in wordings.all:
        for match in wording.pattern.finditer(plain):
            places = {name: plain.count(" ", 0, match.start(name)) for name in match.groupdict()}
            end = plain.count(" ", 0, match.end())
            scopes = {
                "unless": clause.words,
                "unless_before": clause.words[:end],
                "unless_after": clause.words[end:],
                "unless_anywhere": everything,
            }
            if taken.isdisjoint(places.values()) and _holds(wording, clause, scopes, wordings):
                taken.update(places.values())
                words = {name: clause.words[place] for name, place in places.items()}
                item = _named(words.get("item"), clause.words)
                yield Statement(wording.kind, item, words.get("amount"), text)
                if wording.kind == "nothing":
                    return


def _holds(
    wording: Wording, clause: _Clause, scopes: dict[str, list[Word]], wordings: Wordings
) -> bool:
    def others(words: list[Word]) -> list[Word]:
        return [word for word in words if not wording.own_words.fullmatch(word.plain)]

    kind = wording.kind
    if any(_has(others(words), wordings.words(table, kind)) for table, words in scopes.items()):
        return False
    if kind in _NOTICES:
        return not clause.is_to_come or kind in ("renewal_notice", "nothing")
    if clause.is_to_come or _has(others(clause.words), wordings.words("words", "negations")):
        return False
    return _has(clause.words, wordings.words("words", "verbs")) or _is_bare(
        others(clause.words), wordings
    )


def _is_bare(others: list[Word], wordings: Wordings) -> bool:
    """Tell "Račun dopunjen sa 10 KM" from "Račun dopunjen sa 10 KM donosi 2 GB"."""
    fillers = wordings.words("words", "fillers")
    return all(word.plain.isupper() or fillers.fullmatch(word.plain) for word in others)


def _named(item: Word | None, clause: list[Word]) -> Word | None:
    """The word "plan" stands for the plan that its clause names, if it names one."""
    named = [word for word in clause if word.plain in (PLAN, OPTION)]
    return named[0] if item and not item.name and len(named) == 1 else item


def _is_contradicted(statement: Statement, found: list[Statement]) -> bool:
    """Of two balances or two prices in one message, nothing says which is meant."""
    amounts = {each.amount.amount for each in found if each.kind == statement.kind and each.amount}
    return len(amounts) > 1
