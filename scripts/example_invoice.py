"""The manual's made-up invoice. It leaves 7.20 KM of roaming, without VAT, outside the minimum."""

from pathlib import Path

_HEADING = [
    ["Ime Prezime", "Obračunsko razdoblje:", "01.08.2026. - 31.08.2026."],
    ["Ulica 1", "Datum računa:", "02.09.2026."],
    ["88000 Mostar", "Rok plaćanja:", "20.09.2026."],
    ["", "Pretplatnički broj:", "063 123 456"],
    ["", "Tarifa:", "Ekstra Plan 25"],
]
_ITEMS = [
    ["Opis usluge", "Količina", "Iznos bez PDV-a (KM)"],
    ["Minimalna mjesečna potrošnja", "1", "25,00"],
    ["Pozivi prema mrežama u BiH", "82 min", "12,30"],
    ["SMS poruke", "14 kom", "1,12"],
    ["Roaming (Hrvatska)", "6 min", "7,20"],
    ["Uključeno u minimalnu potrošnju", "", "-13,42"],
    ["Mjesečna naknada za prikaz broja", "1", "1,00"],
]
_TOTALS = [
    ["Ukupno bez PDV-a", "", "33,20"],
    ["PDV 17 %", "", "5,64"],
    ["Ukupan iznos računa", "", "38,84"],
    ["Prethodni dug", "", "30,42"],
    ["Ukupno za platiti", "", "69,26"],
]


def print_invoice(path: Path) -> None:
    from reportlab import platypus
    from reportlab.lib.styles import ParagraphStyle
    from reportlab.pdfbase import pdfmetrics, ttfonts

    for name in ("Vera", "VeraBd"):
        pdfmetrics.registerFont(ttfonts.TTFont(name, f"{name}.ttf"))
    plain = [("FONT", (0, 0), (-1, -1), "Vera", 9), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
    ruled = [
        *plain,
        *(("FONT", (0, row), (-1, row), "VeraBd", 9) for row in (0, -1)),
        *(("LINEBELOW", (0, row), (-1, row), 0.6, "black") for row in (0, len(_ITEMS) - 1)),
        ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
    ]
    title = ParagraphStyle("title", fontName="VeraBd", fontSize=14, leading=30)
    small = ParagraphStyle("small", fontName="Vera", fontSize=7, spaceBefore=24)
    story = [
        platypus.Paragraph("Račun br. 2608-4711", title),
        platypus.Table(_HEADING, [210, 130, 140], style=plain),
        platypus.Table([*_ITEMS, *_TOTALS], [260, 80, 140], style=ruled, spaceBefore=20),
        platypus.Paragraph("Izmišljen primjer. Nije ga izdao nijedan operater.", small),
    ]
    margins = dict.fromkeys(["leftMargin", "rightMargin", "topMargin", "bottomMargin"], 50)
    platypus.SimpleDocTemplate(str(path), title="Račun", invariant=True, **margins).build(story)
