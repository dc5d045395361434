"""How a line stands with its plan, commitment, limit and ringback tones, as its terms tell it."""

from typing import NamedTuple

from attrs import define

from domain.calendar import Day, Instant
from domain.events.outcomes import Penalty
from domain.money import Money


@define(getstate_setstate=False, repr=False)
class Plan:
    """A plan that runs until `until`, or that lapsed then and waits for a top-up."""

    name: str
    until: Instant
    cause: int
    lapsed: bool = False
    reminded: bool = False
    end_known: bool = True  # if not, `until` is the latest that it can be


class Limit(NamedTuple):
    level: str
    amount: Money | None
    spend: Money
    lacks_fee: bool = False  # the fee is part of the spend, and no list gives it


class Instalments(NamedTuple):
    """Those of one device that are not yet billed."""

    left: int
    each: Money
    cause: int
    assumes: tuple[str, ...]  # in bringing them due when the line leaves


class RunningCommitment(NamedTuple):
    cause: int
    signed: Day
    months: int
    subsidy: Money | None
    discount: Money | None
    extensions: tuple[tuple[Day, Day], ...]  # suspensions that moved its end: from, up to
    penalty: Penalty  # for leaving today
    readings: tuple[str, ...]  # those that the penalty turns on


class RingbackService(NamedTuple):
    state: str  # on, grace or off
    next_fee: Instant | None
    album: dict[str, Instant]  # the melodies still valid, each with its end


class Playing(NamedTuple):
    """What a caller hears while the line rings."""

    plays: str  # assigned, base, default or nothing
    melodies: dict[str, Instant]  # each with its end. Of several, one plays at random
    why: tuple[str, ...]  # sentences, marked for translation
    clause: str
    contacts: tuple[str, ...]  # callers with a melody, who are known only by name
    assumes: tuple[str, ...]


class Gift(NamedTuple):
    melody: str
    receiver: str
