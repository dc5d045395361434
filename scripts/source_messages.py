"""Finds the messages for people in the source, the pages, the price lists and the help."""

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import click
from jinja2 import Environment, nodes

from cli.arguments.click_words import help_paragraphs
from cli.main import tefter
from projections.wording import codes
from projections.wording.price_template import comments_in

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("domain", "projections", "tefter", "cli")
_NAME_OR_SOURCE = re.compile(r'^(?:name|source) = "(.+)"$', re.MULTILINE)
_SINGULAR, _PLURAL = ("tr", "marked"), ("tr_count",)


class SourceMessage(NamedTuple):
    text: str
    context: str = ""
    plural: str = ""


def source_files(pattern: str) -> list[Path]:
    return [file for package in PACKAGES for file in sorted((ROOT / package).rglob(pattern))]


@cache
def source_messages() -> dict[SourceMessage, list[str]]:
    """Return every message with the files that hold it, in the order of the source."""
    found: dict[SourceMessage, list[str]] = {}
    for file in (*source_files("*.py"), *source_files("*.html")):
        calls = _python_calls if file.suffix == ".py" else _template_calls
        for name, texts in calls(file.read_text("utf-8")):
            if message := _message(name, texts):
                found.setdefault(message, []).append(file.relative_to(ROOT).as_posix())
    for text, file in (*_price_list_texts(), *_help_texts()):
        found.setdefault(SourceMessage(text), []).append(file.relative_to(ROOT).as_posix())
    for code in codes.CODES:
        found[SourceMessage(code, codes.CODE_CONTEXT)] = ["projections/wording/codes.py"]
    return {message: sorted(set(files)) for message, files in found.items()}


def _price_list_texts() -> Iterator[tuple[str, Path]]:
    """Yield the built-in price lists' names and sources, and the templates' comments."""
    for file in source_files("*.toml"):
        texts_in = comments_in if file.stem == "template" else _NAME_OR_SOURCE.findall
        yield from ((text, file) for text in texts_in(file.read_text("utf-8")))


def _help_texts() -> Iterator[tuple[str, Path]]:
    for command in all_commands(tefter):
        file = Path(inspect.getfile(inspect.unwrap(command.callback or tefter.main)))
        texts = help_paragraphs(inspect.cleandoc(command.help or ""))
        texts += [command.epilog or "", *(getattr(each, "help", "") for each in command.params)]
        yield from ((text, file) for text in texts if text and not text.startswith("\b"))


def all_commands(command: click.Command) -> Iterator[click.Command]:
    yield command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            if subcommand := command.get_command(context, name):
                yield from all_commands(subcommand)


def _message(function: str, texts: list[object]) -> SourceMessage | None:
    first, second, *_ = [text if isinstance(text, str) else "" for text in (*texts, "", "")]
    if first and function in _SINGULAR:
        return SourceMessage(first, context=second)
    if first and function in _PLURAL:
        return SourceMessage(first, plural=second)
    return None


def _python_calls(source: str) -> Iterator[tuple[str, list[object]]]:
    if "domain.translation" not in source and "def marked" not in source:
        return
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name):
            texts = [each.value if isinstance(each, ast.Constant) else None for each in call.args]
            yield call.func.id, list(texts)


def _template_calls(source: str) -> Iterator[tuple[str, list[object]]]:
    for call in Environment().parse(source).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name):
            texts = [each.value if isinstance(each, nodes.Const) else None for each in call.args]
            yield call.node.name, texts
