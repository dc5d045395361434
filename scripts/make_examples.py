"""Writes the made-up bill and the auditor's files in examples/: python -m scripts.make_examples

A small operator charges seeded usage by Dopuna's published prices, and makes the mistakes that it
is told to. It shares no code with tefter, so the examples check tefter too.
"""

import csv
import random
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from attrs import Factory, define

from scripts.example_invoice import print_invoice

EXAMPLES = Path(__file__).parents[1] / "examples"
MINUTE, MEGABYTE, PLAN_PRICE, TOPUP = Decimal("0.20"), Decimal("0.20"), Decimal(12), Decimal(20)
SMS = {"Standardica": Decimal("0.07"), "Opuštencija": Decimal("0.08"), "XYnet": Decimal("0.08")}
PLAN, PLAN_DAYS = "Dopuna:M", timedelta(days=30)
CALL, INCOMING, MESSAGE, DATA = "Odlazni poziv", "Dolazni poziv", "SMS poruka", "Prenos podataka"
RENEWAL, MONEY_IN = f"Obnova plana {PLAN}", "Dopuna"
ON_MTEL = ("065 000 101", "066 000 102", "065 000 103")
ELSEWHERE = ("061 000 201", "063 000 202", "062 000 203")
FREE = Decimal(0)


class Use(NamedTuple):
    at: datetime
    service: str
    to: str = ""
    size: int = 0  # seconds, messages or MB
    wrong_charge: Decimal | None = None


class Row(NamedTuple):
    use: Use
    amount: Decimal
    balance: Decimal

    def cells(self) -> list[str]:
        at, service, to, size, _ = self.use
        clock = f"{size // 60}:{size % 60:02}"
        measure = {CALL: clock, INCOMING: clock, MESSAGE: "1", DATA: f"{size} MB"}.get(service, "")
        return [f"{at:%d.%m.%Y.}", f"{at:%H:%M:%S}", service, to, measure, km(self.amount)]


@define
class Account:
    """Its usage is light, so a plan's allowances never run out."""

    number: str
    tariff: str
    balance: Decimal
    plan_ends: datetime | None
    rows: list[Row] = Factory(list)

    def run(self, uses: Iterable[Use], end: datetime) -> list[Row]:
        self.rows = []
        for use in sorted(uses, key=lambda use: use.at):
            self._renew_until(use.at)
            self._charge(use, self._price(use) if use.wrong_charge is None else use.wrong_charge)
        self._renew_until(end)
        return self.rows

    def _renew_until(self, now: datetime) -> None:
        while self.plan_ends and self.plan_ends <= now:
            self._charge(Use(self.plan_ends, RENEWAL), PLAN_PRICE)
            self.plan_ends += PLAN_DAYS

    def _charge(self, use: Use, amount: Decimal) -> None:
        if amount > self.balance:
            self.balance += TOPUP
            self.rows.append(Row(Use(use.at - timedelta(minutes=1), MONEY_IN), TOPUP, self.balance))
        self.balance -= amount
        self.rows.append(Row(use, amount, self.balance))

    def _price(self, use: Use) -> Decimal:
        is_covered = use.service != CALL or use.to.startswith(("065", "066", "05"))
        if use.service == INCOMING or (self.plan_ends and is_covered):
            return FREE
        prices = {CALL: -(-use.size // 60) * MINUTE, MESSAGE: SMS[self.tariff]}
        return prices.get(use.service, use.size * MEGABYTE)


def km(amount: Decimal) -> str:
    return f"{amount:.2f}".replace(".", ",")


def usage(chance: random.Random, start: datetime, days: int, count: int) -> Iterator[Use]:
    for slot in chance.sample(range(days * 14), count):  # one record in an hour, from 8 to 22
        day, hour = divmod(slot, 14)
        at = start + timedelta(days=day, hours=8 + hour, seconds=chance.randrange(600, 3000))
        service = chance.choice([CALL, CALL, CALL, INCOMING, MESSAGE, MESSAGE, DATA])
        size = {MESSAGE: 1, DATA: chance.randint(1, 9)}.get(service) or chance.randint(12, 290)
        yield Use(at, service, "" if service == DATA else chance.choice(ON_MTEL + ELSEWHERE), size)


def subscribers_bill() -> list[Row]:
    """Return May and June of a line whose plan began in April. 13.60 KM is charged too much."""
    account = Account("065 123 456", "Standardica", Decimal("24.30"), datetime(2026, 5, 12, 7, 14))
    faults = [
        Use(datetime(2026, 5, 19, 17, 2, 11), CALL, "051 000 301", 170, Decimal("0.60")),
        Use(datetime(2026, 5, 27, 12, 1, 40), CALL, ELSEWHERE[0], 60, Decimal("0.40")),
        Use(datetime(2026, 6, 11, 7, 16), RENEWAL, wrong_charge=PLAN_PRICE),
        Use(datetime(2026, 6, 16, 9, 3, 25), CALL, "053 000 302", 215, Decimal("0.80")),
    ]
    uses = [*usage(random.Random(3), datetime(2026, 5, 1), 61, 84), *faults]
    return account.run(uses, datetime(2026, 7, 1))


def print_bill(rows: list[Row], path: Path) -> None:
    from reportlab import platypus
    from reportlab.lib.styles import ParagraphStyle
    from reportlab.pdfbase import pdfmetrics, ttfonts

    def footer(canvas: Any, document: Any) -> None:
        canvas.setFont("Vera", 7)
        canvas.drawString(56, 32, "Izmišljen primjer. Nije ga izdao nijedan operater.")
        canvas.drawRightString(539, 32, f"Strana {document.page}")

    for name in ("Vera", "VeraBd"):
        pdfmetrics.registerFont(ttfonts.TTFont(name, f"{name}.ttf"))
    header = [
        "Datum",
        "Vrijeme",
        "Usluga",
        "Broj",
        "Trajanje / količina",
        "Iznos (KM)",
        "Stanje (KM)",
    ]
    spent = sum(row.amount for row in rows if row.use.service != MONEY_IN)
    cells = [header, *([*row.cells(), km(row.balance)] for row in rows)]
    cells.append(["Ukupno potrošeno", "", "", "", "", km(Decimal(spent)), ""])
    style = [
        ("FONT", (0, 0), (-1, -1), "Vera", 8),
        *(("FONT", (0, row), (-1, row), "VeraBd", 8) for row in (0, -1)),
        *(("LINEBELOW", (0, row), (-1, row), 0.6, "black") for row in (0, -2)),
        ("ROWBACKGROUNDS", (0, 1), (-1, -2), ["white", "whitesmoke"]),
        ("LEFTPADDING", (0, 0), (-1, -1), 2),
        ("ALIGN", (4, 0), (-1, -1), "RIGHT"),
    ]
    title = ParagraphStyle("title", fontName="VeraBd", fontSize=14, leading=26)
    plain = ParagraphStyle("plain", fontName="Vera", fontSize=9, leading=14)
    lines = ["Broj: 065 123 456", "Tarifa: Standardica", "Period: 01.05.2026. - 30.06.2026."]
    story = [
        platypus.Paragraph("Detaljni ispis potrošnje", title),
        *(platypus.Paragraph(line, plain) for line in lines),
        platypus.Table(cells, style=style, repeatRows=1, spaceBefore=14),
    ]
    margins = dict.fromkeys(["leftMargin", "rightMargin", "topMargin", "bottomMargin"], 50)
    document = platypus.SimpleDocTemplate(str(path), title="Ispis", invariant=True, **margins)
    document.build(story, onFirstPage=footer, onLaterPages=footer)


def audited_accounts(chance: random.Random) -> Iterator[Account]:
    for index in range(36):
        ends = datetime(2026, 9, chance.randint(3, 27), 7, chance.randrange(40))
        balance = Decimal(chance.randrange(200, 2500, 10)) / 100
        tariff = chance.choice(["Standardica", *SMS])
        yield Account(f"065 000 {501 + index}", tariff, balance, ends if index % 3 else None)


def mistakes(account: Account, start: datetime, index: int) -> Iterator[Use]:
    """Return one line's faults in a month. September has 15.20 KM of them, and October 3.40."""
    at, is_september = start + timedelta(days=index % 27, hours=22, minutes=index), start.month == 9
    if index % (9 if is_september else 18) == 2:
        yield Use(at, CALL, ELSEWHERE[1], 120, Decimal("0.60"))  # as three minutes
    if index % (9 if is_september else 5) == 4 and account.plan_ends:
        yield Use(at, CALL, "051 000 301", 150, Decimal("0.60"))  # the plan covers it
    if index == 7 and is_september and account.plan_ends:
        yield Use(account.plan_ends + timedelta(minutes=2), RENEWAL, wrong_charge=PLAN_PRICE)


def write_month(accounts: list[Account], start: datetime, chance: random.Random) -> None:
    end = start.replace(month=start.month + 1)
    table = [["Broj", "Korisnik", "Tarifa", "Početno stanje", "Plan", "Plan važi do"]]
    records = []
    for index, account in enumerate(accounts):
        plan = [PLAN, f"{account.plan_ends:%d.%m.%Y. %H:%M}"] if account.plan_ends else ["", ""]
        table.append(
            [account.number, f"Korisnik {index + 1}", account.tariff, km(account.balance), *plan]
        )
        has_data = account.plan_ends or account.tariff == "Standardica"
        uses = [e for e in usage(chance, start, 30, 8) if has_data or e.service != DATA]
        rows = account.run([*uses, *mistakes(account, start, index)], end)
        records += [(row.use.at, [account.number, *row.cells()]) for row in rows]
    header = ["Broj pretplatnika", "Datum", "Vrijeme", "Usluga", "Pozvani broj"]
    export = [[*header, "Trajanje / količina", "Iznos (KM)"], *(row for _, row in sorted(records))]
    folder = EXAMPLES / "audit" / f"{start:%Y-%m}"
    folder.mkdir(parents=True, exist_ok=True)
    for name, cells in (("subscribers", table), ("usage", export)):
        with (folder / f"{name}-{start:%Y-%m}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";", lineterminator="\n").writerows(cells)


def main() -> None:
    print_bill(subscribers_bill(), EXAMPLES / "ispis.pdf")
    print_invoice(EXAMPLES / "racun.pdf")
    chance = random.Random(1)
    accounts = list(audited_accounts(chance))
    for month in (9, 10):
        write_month(accounts, datetime(2026, month, 1), chance)


if __name__ == "__main__":
    main()
