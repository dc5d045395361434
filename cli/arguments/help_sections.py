"""A command's --help: its own options first, and those that many commands share apart."""

import click
from attrs import fields

from domain.translation import marked, tr
from tefter.reading.options import ReadOptions

_FILE_OPTIONS = {"skip_bad", *(field.name for field in fields(ReadOptions))} - {"line"}
_OWN, _READING = marked("Options"), marked("Reading files")
_SECTIONS = {
    marked("Records and prices"): {"ledger", "known_at", "tariff", "balance", "prices", "reading"},
    marked("Many lines"): {"workers", "scheduler"},
    _READING: _FILE_OPTIONS,
}
_SECTION_OF = {name: title for title, names in _SECTIONS.items() for name in names}


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {_OWN: []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                sections.setdefault(_SECTION_OF.get(option.name or "", _OWN), []).append(record)
        for title in filter(sections.get, (_OWN, *_SECTIONS)):
            with formatter.section(title):
                if title == _READING and self.name != "import":
                    names = ", ".join(usage.split()[0] for usage, _ in sections[title])
                    text = tr("As in `tefter import --help`: {names}.", names=names).replace(
                        "-", "\0"
                    )
                    indent = " " * formatter.current_indent  # no line breaks inside an option
                    text = click.wrap_text(text, formatter.width, indent, indent)
                    formatter.write(text.replace("\0", "-") + "\n")
                else:
                    formatter.write_dl(sections[title], col_max=24)
