"""A biller that shares no code with tefter. Its invoices follow the terms, or have one fault."""

import calendar
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

VAT = Decimal("1.17")
ERONET = {"Optimum 25": 25, "Ekstra Plan 11": 11, "Ekstra Plan 15": 15, "Ekstra Plan 25": 25}
NOVOTEL = {"mreža s": 13, "mreža m": 21, "mreža l": 34}
# [optimum 5, ekstra 9]
COUNTS = ("call", "call_other", "sms", "mms", "data", "roaming", "international", "net_option")
CHANCES = {
    "call": 0.95, "call_other": 0.5, "sms": 0.7, "mms": 0.1, "data": 0.5, "roaming": 0.3,
    "international": 0.2, "premium": 0.15, "fee": 0.35, "interest": 0.1, "instalment": 0.2,
    "strange": 0.15,
}  # fmt: skip
FAULTS = ("left_out", "on_top", "not_prorated", "penalty", "limit", "sum", "vat", "total")


def cents(amount):
    return Decimal(amount).quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass
class Part:
    """One number's rows, each a kind and an amount without VAT."""

    number: str
    tariff: str
    rows: list = field(default_factory=list)


@dataclass
class Invoice:
    number: str
    first: date
    last: date
    parts: list
    debt: Decimal
    contract: str = ""  # a history to give beside it
    slips: dict = field(default_factory=dict)  # added to the printed sum, VAT or total
    overcharge: Decimal = Decimal(0)  # with VAT
    above_limit: Decimal = Decimal(0)

    @property
    def issued(self):
        return self.last.replace(day=days_in(self.last)) + timedelta(days=2)

    @property
    def due(self):
        return self.issued + timedelta(days=18)


def days_in(day):
    return calendar.monthrange(day.year, day.month)[1]


def bill(random, fault=None):
    first = date(random.choice([2026, 2027]), random.randint(2, 12), 1)
    last = first.replace(day=days_in(first))
    number = random.choice(["{m}{y}-{n}", "{n}/{y}", "R-{y}-{n}", "{n}-1-1", "{y}{m}{n}"])
    number = number.format(y=first.year, m=f"{first.month:02}", n=random.randint(10_000, 99_999))
    invoice = Invoice(number, first, last, [], _amount(random, 60) * (random.random() < 0.4))
    is_novotel = fault == "limit" or (fault in (None, *FAULTS[5:]) and random.random() < 0.25)
    is_single = fault in ("not_prorated", "penalty") or random.random() < 0.85
    if is_single and (fault == "not_prorated" or (fault != "penalty" and random.random() < 0.1)):
        invoice.first = first.replace(day=random.randint(8, 22))
    count = 1 if is_single else random.randint(2, 4)
    faulty = random.randrange(count)
    for place in range(count):
        make = _on_novotel if is_novotel else _on_eronet
        invoice.parts.append(make(random, invoice, fault if place == faulty else None, is_single))
    if fault in FAULTS[5:]:
        invoice.slips[fault] = slip = _amount(random, 9) + Decimal("0.30")
        invoice.overcharge = slip * VAT if fault == "sum" else slip
    return invoice


def _amount(random, most):
    return Decimal(random.randint(5, most * 100)) / 100


def _usage(random, most):
    kinds = [kind for kind, chance in CHANCES.items() if random.random() < chance] or ["call"]
    return {kind: _amount(random, 30 if kind == "instalment" else most) for kind in kinds}


def _share(invoice):
    return Decimal((invoice.last - invoice.first).days + 1) / days_in(invoice.last)


def _on_novotel(random, invoice, fault, is_single):
    tariff, rows = random.choice(list(NOVOTEL)), _usage(random, 12)
    if fault == "limit":  # [novotel 9]
        rows["roaming"] = _amount(random, 300) + 140
        spend = sum(rows.get(kind, 0) for kind in (*COUNTS, "premium"))
        invoice.above_limit = spend * VAT - 150
    fee = cents(NOVOTEL[tariff] * _share(invoice))
    number = f"067{random.randint(1_000_000, 1_999_999)}"
    return Part(number, tariff, [("subscription", fee), *rows.items()])


def _on_eronet(random, invoice, fault, is_single):
    tariff = random.choice(list(ERONET))
    part = Part(f"063{random.randint(100_000, 999_999)}", tariff)
    # The minimum need not be the number in the tariff's name.
    whole = Decimal(
        ERONET[tariff] + (random.randint(1, 4) if not fault and random.random() < 0.2 else 0)
    )
    rows = _usage(random, 1 if fault in FAULTS[:4] else random.choice([2, 4, 12]))
    if tariff != "Optimum 25":
        rows |= {"net_option": Decimal("4.27")} if not fault and random.random() < 0.2 else {}
        rows |= {"discount": -Decimal(random.randint(1, 3))} if random.random() < 0.2 else {}
    elif random.random() < 0.15:
        rows["favourite"] = _amount(random, 3)
    if fault in ("left_out", "on_top"):
        rows["roaming"] = _amount(random, 3) + 1
    minimum = cents(whole * _share(invoice))  # [optimum 11, ekstra 11]
    counted = sum(amount for kind, amount in rows.items() if kind in COUNTS)
    counted += rows.get("strange", 0) * (not fault and random.random() < 0.5)
    shortfall = max(minimum - counted, 0)
    minimum = whole if fault == "not_prorated" else minimum
    counted -= rows["roaming"] if fault == "left_out" else counted if fault == "on_top" else 0
    invoice.overcharge += (max(minimum - counted, 0) - shortfall) * VAT
    if fault == "on_top" or random.random() < 0.6:
        covered = [("included", -min(minimum, counted))] if counted else []
        part.rows = [("minimum", minimum), *rows.items(), *covered]
    else:
        part.rows = [*rows.items(), *([("shortfall", minimum - counted)] * (minimum > counted))]
    may_leave = is_single and not fault and invoice.first.day == 1 and random.random() < 0.1
    if fault == "penalty" or may_leave:
        _leave(random, invoice, part, whole, bool(fault))
    return part


def _leave(random, invoice, part, whole, is_too_much):
    """[optimum 17, ekstra 17] A contract that began on a 1st, left on a month's last day."""
    served = random.randint(3, 20)
    months = invoice.last.year * 12 + invoice.last.month - served
    signed = date(months // 12, months % 12 + 1, 1)
    subsidy = Decimal(random.randint(40, 300))
    is_told = random.random() < 0.5
    remaining = (24 - served) * whole
    due = min(remaining, subsidy / VAT) if is_told else remaining
    charged = 24 * whole + subsidy if is_too_much else min(remaining, cents(subsidy / VAT))
    part.rows.append(("penalty", charged))
    invoice.overcharge += (charged - due) * VAT if is_too_much else 0
    if is_too_much or random.random() < 0.6:
        invoice.contract = (
            f"at,line,event,tariff,months,subsidy,granted\n{signed},{part.number},open,{part.tariff},,,\n"
            f"{signed},{part.number},commit,,24,{subsidy if is_told else ''},yes\n"
            f"{invoice.last},{part.number},terminate,,,,\n"
        )
