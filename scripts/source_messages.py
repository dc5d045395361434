"""Finds the messages for people in the source, the page templates and the commands' help."""

import ast
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, nodes

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("domain", "projections", "tefter", "cli")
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
    return {message: sorted(set(files)) for message, files in found.items()}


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
