"""The former path of this module, kept until its importers have moved."""

from domain.terms.assumptions import *  # noqa: F403
