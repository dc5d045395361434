"""Why a penalty may be due, though the replay gives none."""

from domain.calendar import Instant, months_later
from domain.events.enums import Event, Kind
from domain.events.facts import Committed
from projections.reconcile.replay.replay_index import ReplayIndex

IDLE, BARE = "idle_commitment", "bare_commitment"


def doubt_on_commitment(indexed: ReplayIndex, at: Instant) -> str | None:
    """Return a key of NOTES, if a commitment that would run at that time is on record."""
    commits = (fact for fact in reversed(indexed.facts) if type(fact) is Committed)
    for commit in commits:
        if not commit.at <= at < months_later(commit.since or commit.at, commit.months):
            continue
        # Neither reason for passing it over is in the terms.
        is_early = indexed.own_outcome(commit, Event.FINDING, Kind.NO_SERVICE)
        if is_early or indexed.own_outcome(commit, Event.REFUSAL, Kind.COMMITMENT_RUNNING):
            return IDLE
        if commit.subsidy is None and commit.discount is None and indexed.took_effect(commit):
            return BARE
    return None
