"""The former path of this module, kept until its importers have moved."""

from domain.events.references import *  # noqa: F403
