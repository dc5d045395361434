"""Two programs that print the same description of a bill: Chromium and ReportLab."""

import io
from html import escape

from attrs import frozen
from reportlab import platypus
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics, ttfonts

NEW_PAGE = "\f"
_MARGIN = 48
pdfmetrics.registerFont(ttfonts.TTFont("Vera", "Vera.ttf"))
pdfmetrics.registerFont(ttfonts.TTFont("Vera-Bold", "VeraBd.ttf"))


class Heading(str):
    """A line in bold."""


@frozen
class Grid:
    header: list
    rows: list
    widths: list  # in points
    aligns: str = ""  # l, c or r for each column

    def align(self, column):
        return {"l": "left", "c": "center", "r": "right"}[self.aligns[column : column + 1] or "l"]


@frozen
class Bill:
    blocks: list  # text, a Heading, a Grid, a pair of lists of them side by side, or NEW_PAGE
    repeats_header: bool = True
    is_ruled: bool = False
    is_landscape: bool = False
    columns: int = 1  # as in a newspaper
    size: float = 8
    padding: float = 2
    valign: str = "top"
    footer: str = ""
    margin_text: str = ""


def by_reportlab(bill, password=None):
    output, paper = io.BytesIO(), landscape(A4) if bill.is_landscape else A4
    width, height = (paper[0] - 2 * _MARGIN) / bill.columns, paper[1] - 2 * _MARGIN

    def margins(canvas, document):
        canvas.saveState()
        canvas.setFont("Vera", 7)
        if bill.footer:
            canvas.drawString(_MARGIN, 30, bill.footer)
            canvas.drawRightString(paper[0] - _MARGIN, 20, f"Strana {document.page}")
        canvas.rotate(90)
        canvas.drawString(300, -30, bill.margin_text)
        canvas.restoreState()

    frames = [
        platypus.Frame(_MARGIN + index * width, _MARGIN, width, height, 0, 0, 0, 0)
        for index in range(bill.columns)
    ]
    document = platypus.BaseDocTemplate(output, pagesize=paper, encrypt=password, invariant=True)
    document.addPageTemplates(platypus.PageTemplate(frames=frames, onPage=margins))
    document.build([_flowable(block, bill) for block in bill.blocks])
    return output.getvalue()


def _paragraph(text, bill, *, bold=False, align="left", space=0):
    style = ParagraphStyle("", fontName="Vera-Bold" if bold else "Vera", fontSize=bill.size)
    style.leading, style.alignment = 1.2 * bill.size, ("left", "center", "right").index(align)
    style.spaceBefore = style.spaceAfter = space
    return platypus.Paragraph(escape(text), style)


def _flowable(block, bill):
    if block == NEW_PAGE:
        return platypus.PageBreak()
    if isinstance(block, str):
        return _paragraph(block, bill, bold=isinstance(block, Heading), space=bill.size)
    if isinstance(block, tuple):
        sides = [[_flowable(each, bill) for each in side] for side in block]
        return platypus.Table([sides], style=[("VALIGN", (0, 0), (-1, -1), "TOP")])
    cells = [
        [
            _paragraph(cell, bill, bold=row is block.header, align=block.align(column))
            for column, cell in enumerate(row)
        ]
        for row in filter(None, [block.header, *block.rows])
    ]
    whole = (0, 0), (-1, -1)
    style = [("VALIGN", *whole, bill.valign.upper())]
    style += [(f"{side}PADDING", *whole, bill.padding) for side in ("TOP", "BOTTOM")]
    style += [(f"{side}PADDING", *whole, 3) for side in ("LEFT", "RIGHT")]
    style += [("GRID", *whole, 0.3, "black")] * bill.is_ruled
    repeated = int(bill.repeats_header and bool(block.header))
    return platypus.Table(cells, block.widths, style=style, repeatRows=repeated, hAlign="LEFT")


def by_chromium(page, bill, font="sans-serif"):
    rule = "0.5pt solid" if bill.is_ruled else "none"
    columns = bill.columns if bill.columns > 1 else "auto"
    page.set_content(
        f"<style>body {{ font: {bill.size}pt {font}; margin: 0 }} main {{ columns: {columns} }}"
        "table { border-collapse: collapse; font: inherit; table-layout: fixed }"
        f"td, th {{ border: {rule}; padding: {bill.padding}pt 3pt; vertical-align: {bill.valign};"
        "box-sizing: border-box } aside { position: fixed; right: 0; top: 200pt;"
        "writing-mode: vertical-rl }</style>"
        f"<aside>{escape(bill.margin_text)}</aside><main>{_html(bill.blocks, bill)}</main>"
    )
    return page.pdf(
        format="A4",
        landscape=bill.is_landscape,
        margin=dict.fromkeys(("top", "bottom"), "17mm") | dict.fromkeys(("left", "right"), "12mm"),
        display_header_footer=bool(bill.footer),
        header_template="<span></span>",
        footer_template=f'<div style="font-size: 7pt; margin: auto">{escape(bill.footer)}<br>'
        'Strana <span class="pageNumber"></span> od <span class="totalPages"></span></div>',
    )


def _html(blocks, bill):
    return "".join(_element(block, bill) for block in blocks)


def _element(block, bill):
    if block == NEW_PAGE:
        return '<div style="break-after: page"></div>'
    if isinstance(block, str):
        return f"<p>{'<b>' * isinstance(block, Heading)}{escape(block)}</b></p>"
    if isinstance(block, tuple):
        sides = "".join(f"<div>{_html(side, bill)}</div>" for side in block)
        return f'<div style="display: flex; gap: 14pt">{sides}</div>'

    def row(tag, cells):
        styles = (f"text-align: {block.align(i)}; width: {w}pt" for i, w in enumerate(block.widths))
        return "<tr>" + "".join(
            f'<{tag} style="{style}">{escape(cell)}'
            for style, cell in zip(styles, cells, strict=True)
        )

    head = row("th", block.header) if block.header else ""
    head = f"<thead>{head}</thead>" if bill.repeats_header else head
    body = "".join(row("td", cells) for cells in block.rows)
    return f'<table style="width: {sum(block.widths)}pt">{head}{body}</table>'
