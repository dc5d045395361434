"""A command's --help: its own options first, and those that many commands share apart."""

import click
from attrs import fields

from tefter.reading.options import ReadOptions

_FILE_OPTIONS = {"skip_bad", *(field.name for field in fields(ReadOptions))} - {"line"}
_SECTIONS = {
    "Records and prices": {"ledger", "known_at", "tariff", "balance", "prices", "reading"},
    "Many lines": {"workers", "scheduler"},
    "Reading files": _FILE_OPTIONS,
}
_SECTION_OF = {name: title for title, names in _SECTIONS.items() for name in names}


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                sections.setdefault(_SECTION_OF.get(option.name or "", "Options"), []).append(
                    record
                )
        for title in filter(sections.get, ("Options", *_SECTIONS)):
            with formatter.section(title):
                if title == "Reading files" and self.name != "import":
                    names = ", ".join(usage.split()[0] for usage, _ in sections[title])
                    text = f"As in `tefter import --help`: {names}.".replace("-", "\0")
                    indent = " " * formatter.current_indent  # no line breaks inside an option
                    text = click.wrap_text(text, formatter.width, indent, indent)
                    formatter.write(text.replace("\0", "-") + "\n")
                else:
                    formatter.write_dl(sections[title], col_max=24)
