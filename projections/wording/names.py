"""What things are called: charges, notices, reasons, networks, and what a figure rests on."""

from projections.wording.language import Phrase

# As headings on a bill, in the order of a bill.
CHARGE_KINDS: dict[str, Phrase] = {
    "fee": ("Monthly fee", "Mjesečna naknada"),
    "plan": ("Plans", "Planovi"),
    "call": ("Calls", "Pozivi"),
    "sms": ("SMS", "SMS"),
    "mms": ("MMS", "MMS"),
    "data": ("Data", "Internet"),
    "option": ("Options", "Opcije"),
    "favourite": ("Changes of the Super broj", "Promjene Super broja"),
    "melody": ("mTON melodies", "mTON melodije"),
    "mton_fee": ("mTON monthly fee", "mTON mjesečna naknada"),
    "other": ("Other charges", "Ostali troškovi"),
    "minimum": ("Shortfall to the minimum spend", "Razlika do minimalne potrošnje"),
    "discount": ("Discount", "Popust"),
    "instalment": ("Instalments", "Rate"),
    "penalty": ("Penalty for leaving early", "Naknada za prijevremeni raskid"),
    "rounding": ("Rounding", "Zaokruživanje"),
}

CHARGE_ITEMS: dict[str, Phrase] = {
    "vas": ("value-added service", "usluga s dodanom vrijednošću"),
    "download": ("download", "preuzimanje sadržaja"),
    "activation": ("activation", "aktivacija"),
    "interest": ("interest", "kamata"),
    "fee": ("fee", "naknada"),
}

NOTICES: dict[str, Phrase] = {
    "plan_on": ("plan switched on", "plan uključen"),
    "plan_off": ("plan switched off", "plan isključen"),
    "80_percent": ("80 % used", "potrošeno 80 %"),
    "100_percent": ("all used", "sve potrošeno"),
    "renewal": ("renewal ahead", "predstoji obnova"),
    "spend": ("spend", "potrošnja"),
}

REASONS: dict[str, Phrase] = {
    "request": ("on request", "na zahtjev"),
    "limit": ("at the limit", "zbog limita"),
    "debt": ("for debt", "zbog duga"),
}

UNITS: dict[str, Phrase] = {
    "minutes": ("minutes", "minute"),
    "sms": ("SMS", "SMS"),
    "data": ("data", "internet"),
}

NETWORKS: dict[str, Phrase] = {
    "mtel": ("Mtel's mobile network", "Mtel, mobilna mreža"),
    "mtel-fixed": ("Mtel's fixed network", "Mtel, fiksna mreža"),
    "eronet": ("HT Eronet's mobile network", "HT Eronet, mobilna mreža"),
    "bh": ("BH Telecom's mobile network", "BH Telecom, mobilna mreža"),
    "novotel": ("novotel's network", "novotel"),
    "fixed": ("a fixed network in BiH", "fiksna mreža u BiH"),
    "voicemail": ("voicemail", "govorna pošta"),
    "group": ("a number in the group", "broj u grupi"),
    "premium": ("a premium number", "broj s posebnom tarifom"),
    "abroad": ("abroad", "inostranstvo"),
    "free": ("a free number", "besplatan broj"),
    "unknown": ("not known", "nije poznata"),
}

BASES: dict[str, Phrase] = {
    "published": ("the published terms and prices", "objavljeni uslovi i cijene"),
    "stated": ("an amount in the line's own records", "iznos iz evidencije linije"),
    "price_list": ("a price list that was supplied", "priloženi cjenovnik"),
    "assumed": ("an assumption", "pretpostavka"),
    "example": ("example prices, which are made up", "izmišljene, ogledne cijene"),
    "charged": (
        "the operator's own figure, for want of a price",
        "iznos operatera, jer cijena nije poznata",
    ),
    "unknown": ("a price that is not known", "cijena koja nije poznata"),
}
