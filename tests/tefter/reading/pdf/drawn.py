"""A listing drawn stroke by stroke, so that a test can hide, cover or add anything."""

import io
from contextlib import contextmanager

import pypdfium2
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from tests.tefter.reading.pdf import shapes

RECORDS = shapes.history(8)
# A dear call that was never made.
FALSE_ROW = ["2.5.2026.", "11:11:11", "Odlazni poziv", "061/999-999", "0:57", "3,00"]
LEFTS = [50, 115, 170, 270, 360, 480]
SIZE, PITCH, TOP = 9, 14, 780


class Drawing:
    def __init__(self):
        self._output = io.BytesIO()
        self.canvas, self.y = Canvas(self._output, invariant=True), TOP
        self.canvas.setFont("Vera", SIZE)

    def row(self, cells, *, mode=0, spacing=0):
        """Draw at the current height, and stay there."""
        for left, cell in zip(LEFTS, cells, strict=False):
            self.canvas.drawString(left, self.y, cell, mode=mode or None, charSpace=spacing)

    def rows(self, rows, **how):
        for cells in rows:
            self.row(cells, **how)
            self.y -= PITCH

    def records(self, records, **how):
        self.rows([each.cells() for each in records], **how)

    def head(self, **how):
        self.rows([["Broj: 065/123-456"], [], shapes.HEADER], **how)

    def total(self, amount, **how):
        self.rows([["Ukupno", "", "", "", "", amount]], **how)

    def new_page(self):
        self.canvas.showPage()
        self.canvas.setFont("Vera", SIZE)
        self.y = TOP

    @contextmanager
    def state(self):
        self.canvas.saveState()
        yield self.canvas
        self.canvas.restoreState()

    def clip(self, bottom, top):
        path = self.canvas.beginPath()
        path.rect(0, bottom, 600, top - bottom)
        self.canvas.clipPath(path, stroke=0)

    def picture_of(self, pdf):
        picture = pypdfium2.PdfDocument(pdf)[0].render(scale=1.5, grayscale=True).to_pil()
        self.canvas.drawImage(ImageReader(picture), 0, 0, *self.canvas._pagesize)

    def done(self):
        self.canvas.save()
        return self._output.getvalue()


def interrupted(draw):
    """The listing, with whatever `draw` puts in an empty row in its middle."""
    drawing = Drawing()
    drawing.head()
    drawing.records(RECORDS[:4])
    with drawing.state():
        draw(drawing)
    drawing.y -= PITCH
    drawing.records(RECORDS[4:])
    return drawing.done()


def stream(content):
    return f"<</Length {len(content)}>>stream\n{content}\nendstream"


def written_out(content, font, *more, layers=""):
    """A page with the font /F, for what ReportLab cannot write. `more` are objects from 6 on."""
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{layers}>>",
        "<</Type/Pages/Count 1/Kids[3 0 R]>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 700 842]/Contents 4 0 R"
        "/Resources<</Font<</F 5 0 R>>/Properties<</Layer 6 0 R>>>>>>",
        stream(content),
        font,
        *more,
    ]
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    return f"%PDF-1.5\n{body}trailer<</Root 1 0 R>>\n%%EOF".encode()


def operators(rows, spell, top=TOP):
    return "".join(
        f"1 0 0 1 {left + 25 * column} {top - number * PITCH} Tm {spell(cell)} Tj "
        for number, cells in enumerate(rows)
        for column, (left, cell) in enumerate(zip(LEFTS, cells, strict=False))
    )


def turned(pdf, degrees):
    """The same page in a form XObject, drawn sideways on a page that a viewer turns upright."""
    given, document = pypdfium2.PdfDocument(pdf), pypdfium2.PdfDocument.new()
    page, form = document.new_page(900, 900), given.page_as_xobject(0, document).as_pageobject()
    form.transform(
        pypdfium2.PdfMatrix().translate(-450, -450).rotate(degrees, ccw=True).translate(450, 450)
    )
    page.insert_obj(form)
    page.gen_content()
    page.set_rotation(degrees)
    document.save(output := io.BytesIO())
    return output.getvalue()
