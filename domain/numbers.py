"""The former path of this module, kept until its importers have moved."""

from domain.prices.numbering import *  # noqa: F403
