"""The former path of this module, kept until its importers have moved."""

from domain.line.renumbering import *  # noqa: F403
