"""The former path of this module, kept until its importers have moved."""

from domain.events.facts import *  # noqa: F403
