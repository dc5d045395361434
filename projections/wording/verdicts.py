"""What a reconciliation calls each cause, ground to contest, and obstacle."""

from projections.wording.language import Phrase

CAUSES: dict[str, Phrase] = {
    "inside_allowance": ("Charged inside an allowance", "Naplaćena uključena potrošnja"),
    "wrong_interval": ("Wrong interval", "Pogrešan obračunski interval"),
    "wrong_price": ("Wrong price", "Pogrešna cijena"),
    "charged_twice": ("Charged twice", "Naplaćeno dvaput"),
    "renewed_after_deactivation": ("Renewed after deactivation", "Obnovljeno nakon isključenja"),
    "renewal_not_due": ("No renewal was due", "Obnova bez osnova"),
    "renewal_missing": ("Renewal not taken", "Obnova nije naplaćena"),
    "allowance_not_due": (
        "Covered by a renewal that was not due",
        "Pokriveno obnovom za koju nije bilo osnova",
    ),
    "minimum_not_prorated": ("Minimum not prorated", "Minimum nije srazmjerno umanjen"),
    "fee_not_prorated": ("Monthly fee not prorated", "Naknada nije srazmjerno umanjena"),
    "minimum_on_top": (
        "Minimum charged on top of the spend",
        "Minimum naplaćen povrh potrošnje",
    ),
    "discount_missing": ("Discount left out", "Popust nije obračunat"),
    "greater_penalty": ("The greater of two penalties", "Naplaćena veća od dviju naknada"),
    "refused_order": ("Charged for a refused order", "Naplaćen odbijen zahtjev"),
    "not_chargeable": ("Charged for something free", "Naplaćena besplatna usluga"),
    "no_service": ("Charged outside the subscription", "Naplaćeno izvan trajanja ugovora"),
    "not_charged": ("Not charged", "Nije naplaćeno"),
    "money_gone": ("Money gone with no record", "Novac skinut bez zapisa"),
    "money_gained": (
        "In the subscriber's favour with no record",
        "U korist korisnika, bez zapisa",
    ),
    "unexplained": ("No known cause fits", "Uzrok nije utvrđen"),
}
GROUNDS: dict[str, Phrase] = {
    "over_limit": ("Spend above the limit", "Potrošnja iznad limita"),
    "barred_usage": ("Charged while barred", "Naplaćeno dok je linija bila isključena"),
    "wrongful_suspension": (
        "Suspended with no limit reached",
        "Isključenje bez dostignutog limita",
    ),
    "late_answer": ("Late answer to a request", "Zakašnjeli odgovor na zahtjev"),
    "missing_notice": ("Missing notice", "Izostala obavijest"),
    "listed_twice": ("Call listed twice", "Poziv naveden dvaput"),
    "knock_on": ("Knock-on effect of an earlier fault", "Posljedica ranije greške"),
}
OBSTACLES: dict[str, Phrase] = {
    "no_start": (
        "The records do not say which tariff the line is on",
        "Iz evidencije se ne vidi na kojoj je tarifi linija",
    ),
    "unknown_price": ("A price is unknown", "Cijena nije poznata"),
    "operator_figures": (
        "It adds up, but only from the operator's own charges",
        "Zbir je tačan, ali samo prema iznosima samog operatera",
    ),
    "unknown_allowance": (
        "An option may have covered it, and no price list says what that gives",
        "Možda je pokriveno opcijom čiji sadržaj nije poznat",
    ),
    "opening_balance": (
        "The opening balance is unknown, so later balances are held against this one",
        "Početno stanje nije poznato, pa se kasnija stanja porede s ovim",
    ),
    "partial_bill": (
        "The records begin after the 1st of the billed month",
        "Evidencija počinje nakon prvog dana mjeseca na koji se račun odnosi",
    ),
    "no_bill": (
        "The records give no bill for that month",
        "Iz evidencije ne proizlazi račun za taj mjesec",
    ),
    "unknown_funds": (
        "The balance then is unknown, so the plan may have lapsed or been refused",
        "Tadašnje stanje nije poznato, pa je plan mogao isteći ili biti odbijen",
    ),
    "mistyped_command": (
        "The terms give no claim for a charge on a mistyped command (mTON terms, article 16)",
        "Uslovi ne daju pravo na povrat za pogrešno upisanu naredbu (uslovi mTON, član 16)",
    ),
}
# How the operator's figures were understood, where there was a choice.
NOTES: dict[str, Phrase] = {
    "rounds_each": (
        "The operator rounds each charge before it adds them up. That is allowed for.",
        "Operater zaokružuje svaku stavku prije sabiranja. To je uzeto u obzir.",
    ),
    "debt_positive": (
        "The operator shows a debt as a positive balance.",
        "Operater dug prikazuje kao pozitivno stanje.",
    ),
    "billed_only": (
        "The operator's balance leaves out charges that are not yet billed.",
        "Stanje kod operatera ne obuhvata troškove koji još nisu fakturisani.",
    ),
    "operators_funds": (
        "Whether the line could afford an order or a renewal is taken from the operator's "
        "records, since the balance by the terms is not known.",
        "Da li je bilo dovoljno kredita za zahtjev ili obnovu uzima se iz evidencije operatera, "
        "jer stanje po uslovima nije poznato.",
    ),
}
