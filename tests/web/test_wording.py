"""Messages that were written for a terminal, as the page gives them."""

import pytest

from cli.web.wording import REWORDED, PageCatalogue, fields_named_in
from domain.translation import tr, use_catalogue
from projections.wording import Language
from scripts.source_messages import source_messages


def test_every_message_that_is_reworded_is_still_in_use():
    assert REWORDED.keys() <= {message.text for message in source_messages()}


@pytest.mark.parametrize("code", ["en", "bs"])
def test_an_option_becomes_a_field_and_a_command_is_left_out(code):
    with use_catalogue(PageCatalogue(code, Language())):
        unit = tr("Format the column as h:mm:ss, or pass --duration-unit.")
        assert fields_named_in(unit) == ["duration_unit"]
        typed = tr(
            "The ledger had nothing on {line}. If the number is mistyped, run `tefter undo`.",
            line="--line",
        )
    assert "--" not in unit
    assert typed.endswith("--line.")  # a value is someone's own text, and stays as it is
