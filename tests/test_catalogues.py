import ast

import pytest

from projections.wording.catalogues import catalogue_for, languages
from scripts.source_messages import ROOT, SourceMessage, source_files, source_messages
from scripts.translations import fault_in, forms_of, read_catalog

TRANSLATED = languages()[1:]


def test_every_message_has_bosnian():
    """`python -m scripts.translations missing` lists them."""
    catalog = read_catalog("bs")
    assert [each.text for each in source_messages() if not forms_of(each, catalog)] == []


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_translation_has_its_messages_placeholders_and_plural_forms(code):
    catalog = read_catalog(code)
    faults = {
        message.text: fault_in(message, forms, catalog.num_plurals)
        for message in source_messages()
        if (forms := forms_of(message, catalog))
    }
    assert {text: fault for text, fault in faults.items() if fault} == {}


@pytest.mark.parametrize(
    ("message", "forms"),
    [
        (SourceMessage("{file} is empty."), ["{datoteka} je prazna."]),
        (SourceMessage("{file} is empty."), ["Datoteka je prazna."]),
        (SourceMessage("Call[ to {to}]"), ["Poziv prema {to}"]),
        (SourceMessage("{count} day", plural="{count} days"), ["{count} dan", "{count} dana"]),
    ],
)
def test_a_translation_that_does_not_fit_is_noticed(message, forms):
    assert fault_in(message, forms, 3)


@pytest.mark.parametrize("code", TRANSLATED)
def test_the_compiled_catalogue_says_what_its_source_does(code):
    """`python -m scripts.translations update` compiles it."""
    compiled, source = catalogue_for(code), read_catalog(code)
    for message in source_messages():
        forms = forms_of(message, source)
        if message.plural:
            said = {compiled.plural_template(message.text, message.plural, n) for n in range(12)}
        else:
            said = {compiled.template(message.text, message.context)}
        assert not forms or said == set(forms)


def calls(node, names):
    return [
        each
        for each in ast.walk(node)
        if isinstance(each, ast.Call) and getattr(each.func, "id", None) in names
    ]


def test_no_message_is_built_before_it_is_translated():
    built = [
        f"{file.relative_to(ROOT)}:{call.lineno}"
        for file in source_files("*.py")
        for call in calls(ast.parse(file.read_text("utf-8")), ("tr", "tr_count", "marked"))
        if isinstance(call.args[0], ast.JoinedStr | ast.BinOp)
    ]
    assert built == []


def run_on_import(node):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef | ast.Lambda):
            for each in (*getattr(child, "decorator_list", ()), child.args):
                yield from ast.walk(each)
        else:
            yield child
            yield from run_on_import(child)


def test_no_message_is_translated_on_import_before_a_language_is_chosen():
    early = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for file in source_files("*.py")
        for node in run_on_import(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("tr", "tr_count")
    ]
    assert early == []
