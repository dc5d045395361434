"""The rules of the Zraka terms."""

from typing import ClassVar

from attrs import define

from domain.events.enums import Topic
from domain.terms.shared.renewing_plan import PrepaidWithPlans


@define(getstate_setstate=False, eq=False, repr=False)
class Zraka(PrepaidWithPlans):
    name: ClassVar[str] = "zraka"
    clauses: ClassVar[dict[Topic, str]] = {
        Topic.USAGE: "zraka 1",
        Topic.PLAN: "zraka 2",
        Topic.RENEWAL: "zraka 3",
        Topic.LAPSE: "zraka 3",
        Topic.FORFEIT: "zraka 3",
        Topic.PLAN_OFF: "zraka 4",
    }
