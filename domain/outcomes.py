"""The former path of this module, kept until its importers have moved."""

from domain.events.outcomes import *  # noqa: F403
