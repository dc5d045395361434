"""The former path of this module, kept until its importers have moved."""

from domain.events.trace import *  # noqa: F403
