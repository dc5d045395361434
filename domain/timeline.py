"""The former path of this module, kept until its importers have moved."""

from domain.line.timeline import *  # noqa: F403
