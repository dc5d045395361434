"""Everything that a program may rely on, as a set of lines: commands, JSON keys and Python names.

`released.txt` holds these lines for the last release. To renew it when a release is made:
python -m tests.released.surface > tests/released/released.txt
"""

import ast
import contextlib
import inspect
import json
import os
import shlex
import shutil
import sys
import tempfile
import typing
from pathlib import Path

import attrs
import click

import tefter
from cli.main import tefter as top_command
from tests import commands

HERE = Path(__file__).parent
OUR_PACKAGES = ("domain", "projections", "tefter")


def command_line(command=top_command, name="tefter"):
    yield f"command {name}"
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for parameter in command.params:
        takes = "flag" if getattr(parameter, "is_flag", False) else "value"
        if isinstance(parameter, click.Argument):
            yield f"argument {name} {arguments.index(parameter)}"
            continue
        for spelling in (*parameter.opts, *parameter.secondary_opts):
            yield f"option {name} {spelling} {takes}"
            if parameter.multiple:
                yield f"option {name} {spelling} may repeat"
            if not parameter.required:
                yield f"option {name} {spelling} may be left out"
            choices = getattr(parameter.type, "choices", ())
            for choice in tefter.languages() if spelling == "--lang" else choices:
                yield f"option {name} {spelling} = {choice}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for each in command.list_commands(context):
            yield from command_line(command.get_command(context, each), f"{name} {each}")


def json_keys():
    """Run each line of `uses.txt`, in order, in a folder with a copy of the examples."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(HERE.parents[1] / "examples", folder, dirs_exist_ok=True)
        shutil.copy(HERE / "lines.csv", folder)
        for use in (HERE / "uses.txt").read_text(encoding="utf-8").splitlines():
            words = shlex.split(use)
            result = commands.tefter(*words)
            yield f"status {use}: {result.status}"
            if "json" in words and result.out:
                yield from (f"key {words[0]} {key}" for key in _keys(json.loads(result.out)))


def _keys(value, path=""):
    if isinstance(value, list):
        for each in value:
            yield from _keys(each, f"{path}[]")
    elif isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _keys(each, f"{path}.{key}")


def python_names():
    for name in tefter.__all__:
        yield f"name {name}"
        offered = getattr(tefter, name)
        if inspect.isclass(offered):
            bases = [base.__name__ for base in offered.__mro__[1:]]
            if issubclass(offered, Exception):
                yield from (f"name {name} is a {base}" for base in bases)
            yield from _signature(name, offered.__init__)
            yield from _members(name, offered, ())
        elif callable(offered):
            yield from _signature(name, offered)


def _signature(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name == "self" or parameter.kind is parameter.VAR_KEYWORD:
            continue
        if parameter.kind is parameter.VAR_POSITIONAL:
            yield f"name {name}(*)"
            continue
        yield f"name {name}({parameter.name})"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"name {name}({parameter.name}) is at {place}"
        if parameter.default is not parameter.empty:
            yield f"name {name}({parameter.name}) may be left out"


def _members(path, kind, outer):
    """A class's public attributes, named by how they are reached: the class itself may move."""
    ours = [base for base in kind.__mro__ if base.__module__.split(".")[0] in OUR_PACKAGES]
    if kind in outer or not ours or len(outer) > 4:
        return
    fields = attrs.fields_dict(kind) if attrs.has(kind) else {}
    declared = {name: base for base in ours for name in vars(base).get("__annotations__", ())}
    for name in {*fields, *declared, *(name for base in ours for name in vars(base))}:
        if name.startswith("_") and name not in ("__enter__", "__iter__", "__len__"):
            continue
        yield f"name {path}.{name}"
        member = getattr(kind, name, None)
        if inspect.isfunction(member) or inspect.ismethod(member):
            yield from _signature(f"{path}.{name}", member)
        function = member.fget if isinstance(member, property) else member
        if name in declared:
            hint = _resolved(declared[name].__annotations__[name], declared[name].__module__)
        elif inspect.isfunction(function):
            hint = _resolved(function.__annotations__.get("return"), function.__module__)
        else:
            continue
        for inner in _classes_in(hint):
            yield from _members(f"{path}.{name}", inner, (*outer, kind))


def _resolved(hint, module_name):
    """An annotation may name what its module imports only for the type checker."""
    module = sys.modules[module_name]
    names = dict(vars(module))
    for statement in _guarded_imports(module):
        exec(statement, names)
    holder = type("Holder", (), {"__annotations__": {"hint": hint}})
    return typing.get_type_hints(holder, names)["hint"]


_GUARDED = {}


def _guarded_imports(module):
    if module not in _GUARDED:
        _GUARDED[module] = [
            compile(ast.Module(node.body, []), module.__name__, "exec")
            for node in ast.parse(inspect.getsource(module)).body
            if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
        ]
    return _GUARDED[module]


def _classes_in(hint):
    if inspect.isclass(hint) and not typing.get_args(hint):
        yield hint
    for argument in typing.get_args(hint):
        yield from _classes_in(argument)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["TEFTER_CACHE"] = cache
        print("\n".join(sorted({*command_line(), *json_keys(), *python_names()})))
