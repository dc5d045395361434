"""Sets a made-up invoice as rows of cells, in one of many styles."""

from decimal import Decimal

from tests.invoices.biller import VAT, cents
from tests.invoices.wordings import LABELS, MONTHS, NOISE

COLUMNS = (
    ("net",), ("gross",), ("quantity", "net"), ("quantity", "gross"), ("net", "gross"),
    ("quantity", "price", "net"), ("quantity", "net", "vat", "gross"), ("gross", "net"),
    ("quantity", "amount"), ("net", "quantity"),
)  # fmt: skip
HEADERS = {
    "quantity": ["Količina", "Kol."],
    "price": ["Cijena", "Jed. cijena"],
    "net": ["Iznos bez PDV-a (KM)", "Bez PDV-a", "Osnovica"],
    "amount": ["Iznos", "Iznos (KM)"],
    "vat": ["PDV"],
    "gross": ["Iznos sa PDV-om", "S PDV-om (KM)"],
}
UNITS = {"call": "min", "call_other": "min", "sms": "kom", "data": "MB"}
USAGE = ("call", "call_other", "favourite", "sms", "mms", "data", "roaming", "international")


class Typesetter:
    """A cell is text, or a Decimal for an amount."""

    def __init__(self, invoice, random):
        self.invoice, self.random = invoice, random
        self.columns = random.choice(COLUMNS)
        self.is_gross = not {"net", "amount"} & set(self.columns)
        if "gross" in self.columns and invoice.slips.keys() & {"sum", "vat"}:
            self.columns, self.is_gross = ("quantity", "net"), False
        self.words = {kind: random.choice(own) for kind, own in LABELS.items()}
        self.is_numbered, self.has_groups = random.random() < 0.2, random.random() < 0.25
        self.shows_minus = random.random() < 0.85

    def rows(self):
        invoice, random = self.invoice, self.random
        totals = list(self._totals())
        rows = list(self._heading())
        if random.random() < 0.2:
            rows.append([self.words["payable"], self._figures()[2] + invoice.debt])
        for part in invoice.parts:
            rows += self._part(part)
        return [*rows, *totals, *([each] for each in random.sample(NOISE, random.randint(0, 3)))]

    def _day(self, day):
        return day.strftime(self.day_format)

    def _heading(self):
        invoice, random, words = self.invoice, self.random, self.words
        self.day_format = random.choice(["%d.%m.%Y.", "%d.%m.%Y", "%d. %m. %Y.", "%Y-%m-%d"])
        first, last = invoice.first, invoice.last
        periods = [
            f"{self._day(first)} - {self._day(last)}",
            f"od {first:%d.%m.} do {last:%d.%m.%Y.}",
        ]
        if first.day == 1:
            periods += [f"{random.choice(MONTHS)[first.month - 1]} {first.year}.", f"{first:%m/%Y}"]
        fields = [
            (words["invoice"], invoice.number),
            (words["period"], random.choice(periods)),
            (words["issued"], self._day(invoice.issued)),
            (words["due"], self._day(invoice.due)),
        ]
        yield ["novotel d.o.o." if "mreža" in invoice.parts[0].tariff else "JP HT d.d. Mostar"]
        style = random.choice(["joined", "cells", "beside", "stacked"])
        if style == "stacked":
            yield from map(list, zip(*fields, strict=True))
        for left, (label, value) in zip(
            ["Ime Prezime", "Ulica 1", "88000 Mostar", ""], fields, strict=True
        ):
            joined = f"{label} {value}"
            yield from {
                "joined": [[joined]],
                "cells": [[label, value]],
                "beside": [[left, joined]],
            }.get(style, [])

    def _part(self, part):
        random, words, number = self.random, self.words, part.number
        number = random.choice(
            [number, f"{number[:3]} {number[3:6]} {number[6:]}", f"+387 {number[1:3]} {number[3:]}",
             f"{number[:3]}/{number[3:6]}-{number[6:]}"]
        )  # fmt: skip
        line, tariff = f"{words['line']} {number}", f"{words['tariff']} {part.tariff}"
        yield from random.choice(
            [[[line, tariff]], [[line], [tariff]], [[f"{line} ({part.tariff})"]]]
        )
        headers = [random.choice(HEADERS[each]) for each in self.columns]
        yield [*(["Rb."] if self.is_numbered else []), words["label"], *headers]
        usage = [row for row in part.rows if row[0] in USAGE] if self.has_groups else []
        others = [row for row in part.rows if row not in usage]
        for place, (kind, net) in enumerate([*usage, *others], 1):
            if usage and place == 1:
                yield ["POTROŠNJA"]
            label = words[kind].format(tariff=part.tariff)
            shown = net if self.shows_minus else abs(net)
            yield [*([f"{place}."] if self.is_numbered else []), label, *self._cells(kind, shown)]
            if len(usage) > 1 and place == len(usage):
                yield self._sum("Potrošnja ukupno", [amount for _, amount in usage])
        if len(self.invoice.parts) > 1:
            yield self._sum(words["subtotal"].format(number=number), [net for _, net in part.rows])

    def _cells(self, kind, net):
        count = self.random.randint(2, 90) if kind in UNITS else 1
        quantity = f"{count} {UNITS[kind]}" if kind in UNITS else "1" if net > 0 else ""
        cells = {"quantity": quantity, "price": cents(net / count), "net": net, "amount": net}
        cells |= {"vat": cents(net * VAT) - net, "gross": cents(net * VAT)}
        return [cells[each] for each in self.columns]

    def _sum(self, label, nets):
        net, gross = sum(nets), sum(cents(each * VAT) for each in nets)
        cells = {"net": net, "amount": net, "vat": gross - net, "gross": gross}
        return [
            *([""] if self.is_numbered else []),
            label,
            *(cells.get(e, "") for e in self.columns),
        ]

    def _figures(self):
        invoice = self.invoice
        nets = [net for part in invoice.parts for _, net in part.rows]
        if self.is_gross:
            gross = sum(cents(each * VAT) for each in nets) + invoice.slips.get("total", 0)
            return cents(gross / VAT), gross - cents(gross / VAT), gross
        net = sum(nets) + invoice.slips.get("sum", 0)
        vat = cents(net * (VAT - 1)) + invoice.slips.get("vat", 0)
        return net, vat, net + vat + invoice.slips.get("total", 0)

    def _totals(self):
        (net, vat, gross), words, debt = self._figures(), self.words, self.invoice.debt
        padding = [""] * (len(self.columns) - 1 + self.is_numbered)
        if self.is_gross and self.random.random() < 0.6:
            rows = [(words["gross"], gross), (words["vat_inside"], vat)]
        else:
            rows = [(words["net"], net), (words["vat"], vat), (words["gross"], gross)]
        if len(rows) == 3 and self.random.random() < 0.15:
            yield from map(list, zip(*rows, strict=True))
            rows = []
        if debt or self.random.random() < 0.5:
            rows += [(words["debt"], Decimal("0.00") + debt), (words["payable"], gross + debt)]
        yield from ([label, *padding, amount] for label, amount in rows)


def item_table(invoice, random):
    """The same invoice as an operator's own system would list it."""
    words = {kind: random.choice(own) for kind, own in LABELS.items()}
    is_net, has_totals = random.random() < 0.6, bool(invoice.slips) or random.random() < 0.5
    is_net = is_net or bool(invoice.slips)
    header = random.choice([
        ["Broj računa", "MSISDN", "Period", "Tarifa", "Stavka"],
        ["Faktura", "Pretplatnički broj", "Obračunsko razdoblje", "Tarifni model", "Opis stavke"],
        ["invoice_no", "subscriber", "billing_month", "tariff", "description"],
    ])  # fmt: skip
    yield [*header, "Iznos bez PDV-a" if is_net else "Iznos sa PDV-om"]
    days = f"{invoice.first:%d.%m.%Y} - {invoice.last:%d.%m.%Y}"
    period = days if invoice.first.day > 1 else random.choice([days, f"{invoice.first:%Y-%m}"])
    nets = []
    for part in invoice.parts:
        for kind, net in part.rows:
            label, amount = (
                words[kind].format(tariff=part.tariff),
                net if is_net else cents(net * VAT),
            )
            yield [invoice.number, "387" + part.number[1:], period, part.tariff, label, amount]
            nets.append(net)
    if has_totals and is_net:
        net = sum(nets) + invoice.slips.get("sum", 0)
        vat = cents(net * (VAT - 1)) + invoice.slips.get("vat", 0)
        line = invoice.parts[0].number if len(invoice.parts) == 1 else ""
        for kind, amount in {
            "net": net,
            "vat": vat,
            "gross": net + vat + invoice.slips.get("total", 0),
        }.items():
            yield [invoice.number, line, period, "", words[kind], amount]
