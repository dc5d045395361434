"""The former path of this module, kept until its importers have moved."""

from domain.line.phone_matching import *  # noqa: F403
