"""The former path of this module, kept until its importers have moved."""

from domain.terms.readings import *  # noqa: F403
