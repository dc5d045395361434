"""Writes rows of cells as the files that people hold."""

import csv
import io
from decimal import Decimal
from html import escape

from tests.invoices.wordings import in_cyrillic, without_diacritics

FORMS = ("aligned", "spaced", "tabs", "fields", "dotted", "html", "divs", "xlsx", "csv", "pdf")


def write(rows, form, folder, random):
    """Return the file, in an alphabet and a spelling of amounts that are drawn by lot."""
    spell = random.choice([str, str, str, str.upper, without_diacritics, in_cyrillic])
    spell = str if form == "pdf" and spell is in_cyrillic else spell  # the font has none
    money = _money_style(random)
    if form == "xlsx":
        return _workbook([[spell(c) if isinstance(c, str) else c for c in r] for r in rows], folder)
    texts = [[money(c) if isinstance(c, Decimal) else spell(c) for c in row] for row in rows]
    if form == "pdf":
        return _pdf(texts, folder)
    path = folder / f"racun.{_ENDINGS.get(form, 'txt')}"
    path.write_text(_AS_TEXT[form](texts), encoding="utf-8")
    return path


def _money_style(random):
    mark, currency = random.choice([",", ",", "."]), random.choice(["", "", " KM"])
    minus = random.choice(["-{}", "-{}", "−{}", "{}-", "({})"])

    def money(amount):
        digits = f"{abs(amount):,.2f}".translate(str.maketrans(".,", ",.") if mark == "," else {})
        return (minus.format(digits) if amount < 0 else digits) + currency

    return money


def _aligned(rows):
    def line(row):
        at = max(range(min(len(row), 2)), key=lambda place: len(row[place]))
        return "  ".join([*row[:at], row[at].ljust(52), *(c.rjust(21) for c in row[at + 1 :])])

    return "\n".join(line(row).rstrip() for row in rows) + "\n"


def _joined_by(separator):
    return lambda rows: "".join(separator.join(filter(None, row)) + "\n" for row in rows)


def _dotted(rows):
    return "".join(
        f"{' '.join(row[:-1]).strip()} {'.' * 12 if row[1:] else ''} {row[-1]}\n" for row in rows
    )


def _html(rows):
    def line(row):
        cells = "".join(f"<td>{escape(each)}</td>" for each in row)
        return f"<tr>{cells}</tr>"

    return f"<!doctype html><meta charset=utf-8><table>{''.join(map(line, rows))}</table>"


def _divs(rows):
    lines = ("".join(f"<span>{escape(each)}</span> " for each in row) for row in rows)
    return "<html><meta charset=utf-8><body>" + "".join(f"<div>{each}</div>\n" for each in lines)


def _csv(rows):
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(rows)
    return text.getvalue()


def _workbook(rows, folder):
    import xlsxwriter

    with xlsxwriter.Workbook(path := folder / "racun.xlsx") as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
    return path


def _pdf(rows, folder):
    from reportlab.pdfbase import pdfmetrics, ttfonts
    from reportlab.pdfgen.canvas import Canvas

    pdfmetrics.registerFont(ttfonts.TTFont("Vera", "Vera.ttf"))
    canvas = Canvas(str(path := folder / "racun.pdf"), pagesize=(842, 595))
    for place, row in enumerate(rows):
        if place and place % 30 == 0:
            canvas.showPage()
        canvas.setFont("Vera", 8)
        height, at = 550 - place % 30 * 16, max(range(min(len(row), 2)), key=lambda n: len(row[n]))
        for index, cell in enumerate(row[: at + 1]):
            canvas.drawString(
                60 - 30 * (at - index) if len(row[0]) < 4 else 60 + 150 * index, height, cell
            )
        for index, cell in enumerate(reversed(row[at + 1 :])):
            canvas.drawRightString(820 - 125 * index, height, cell)
    canvas.save()
    return path


_ENDINGS = {"html": "html", "divs": "html", "csv": "csv"}
_AS_TEXT = {
    "aligned": _aligned,
    "spaced": _joined_by(" "),
    "tabs": lambda rows: "".join("\t".join(row) + "\n" for row in rows),
    "fields": _joined_by("\n"),
    "dotted": _dotted,
    "html": _html,
    "divs": _divs,
    "csv": _csv,
}
