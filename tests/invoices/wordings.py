"""How made-up invoices word their rows. A model wrote these, and no operator."""

LABELS = {
    "call": [
        "Pozivi prema mrežama u BiH", "Govorni pozivi", "Nacionalni pozivi", "Razgovori u mreži",
        "Odlazni pozivi - mobilne mreže", "Govorni saobraćaj", "Pozivi unutar mreže", "Pozivi",
    ],
    "call_other": [
        "Pozivi prema drugim mrežama", "Pozivi ka fiksnoj mreži", "Naknada za uspostavu poziva",
        "Prema ostalim mobilnim mrežama", "Razgovori van mreže", "Pozivi prema BH Telecom mreži",
    ],
    "favourite": ["Pozivi prema Super broju", "Super broj - razgovori"],
    "sms": ["SMS poruke", "SMS", "Poslane SMS poruke", "Tekstualne poruke", "SMS saobraćaj u BiH"],
    "mms": ["MMS poruke", "Multimedijalne poruke", "MMS"],
    "data": [
        "Podatkovni promet", "Prenos podataka", "Prijenos podataka", "Mobilni internet",
        "GPRS/3G/4G promet", "Internet saobraćaj",
    ],
    "roaming": [
        "Roaming", "Usluge u romingu", "Roaming - odlazni pozivi (Hrvatska)", "Promet u roamingu",
        "Pozivi i poruke u inostranstvu", "Međunarodni roaming, zona 2",
    ],
    "international": [
        "Međunarodni pozivi", "Pozivi prema inozemstvu", "Međunarodni saobraćaj",
        "Pozivi ka inostranstvu (Njemačka)",
    ],
    "premium": [
        "Usluge s dodatnom vrijednošću", "VAS usluge", "SMS parking", "Pozivi na 090 brojeve",
        "Humanitarni broj 17023", "Usluge sa dodatom vrednošću", "Preuzimanje sadržaja",
    ],
    "fee": [
        "Mjesečna naknada - Prikaz broja", "Jednokratna i višekratna plaćanja",
        "Zamjena SIM kartice",
        "Naknada za aktivaciju usluge", "Detaljni ispis poziva", "Trošak opomene",
    ],
    "subscription": [
        "Mjesečna pretplata", "Pretplata {tariff}", "Mesečna naknada", "Pretplate ukupno",
        "Mjesečna naknada za tarifni model {tariff}",
    ],
    "net_option": ["Ekstra Plan Net", "Mjesečna naknada Ekstra Plan Net", "Opcija Ekstra Plan Net"],
    "interest": ["Zatezna kamata", "Kamata za zakašnjelo plaćanje", "Zatezne kamate na dug"],
    "instalment": ["Rate", "Rata za uređaj 5/24", "Otplata telefona", "Obrok za mobilni uređaj"],
    "discount": [
        "Ostali popusti", "Popust na ugovornu obvezu", "Popust na mjesečnu naknadu", "Rabat",
    ],
    "minimum": [
        "Minimalna mjesečna potrošnja {tariff}", "Minimalna potrošnja",
        "Ugovorena mjesečna potrošnja",
        "MMP {tariff}", "Minimalni mesečni iznos", "Min. mjesečna potrošnja",
    ],
    "included": [
        "Promet uključen u minimalnu potrošnju", "Iskorišteno iz mjesečne naknade",
        "Umanjenje za iznos minimalne potrošnje", "Iskorišćeno u okviru minimalne potrošnje",
        "Pokriveno minimalnom potrošnjom", "Prebijeno", "Uključeni iznos",
    ],
    "shortfall": [
        "Razlika do minimalne mjesečne potrošnje", "Doplata do minimalne potrošnje",
        "Neiskorišteni dio minimalne potrošnje", "Nadoplata do ugovorenog iznosa",
        "Minimalna mjesečna potrošnja",
    ],
    "penalty": [
        "Naknada za prijevremeni raskid ugovora", "Penali", "Ugovorna kazna",
        "Naknada za prevremeni prestanak ugovora", "Preostale mjesečne naknade do isteka ugovora",
    ],
    # Words that tefter cannot know, or that only seem to be usage that counts.
    "strange": [
        "Usluga Zvrk", "Moja zona", "SMS Vremenska prognoza", "Pozivi servisu Točno vrijeme",
        "Ostalo", "Korekcija obračuna", "Plavi svijet",
    ],
    "net": [
        "Ukupno bez PDV-a", "Ukupni troškovi bez PDV-a", "Osnovica za PDV", "Ukupno", "Svega neto",
    ],
    "vat": ["PDV 17%", "PDV (17,00 %)", "Porez na dodatu vrednost 17%", "Iznos PDV-a", "PDV"],
    "vat_inside": ["Od toga PDV (17%)", "PDV uključen u iznos", "Sadržani PDV 17%"],
    "gross": [
        "Ukupno s PDV-om", "Ukupan iznos računa (PDV uključen)", "Iznos računa", "UKUPNO",
        "Ukupno sa porezom", "Zaduženje za tekući mjesec",
    ],
    "debt": [
        "Prethodni dug", "Prethodni dug na dan obračuna", "Dugovanje iz ranijeg perioda",
        "Neplaćeni računi", "Saldo", "Stanje na dan obračuna",
    ],
    "payable": ["UKUPNO ZA PLATITI (KM)", "Za uplatu", "Ukupno za plaćanje", "Iznos za uplatu"],
    "subtotal": ["Ukupno za broj {number}", "Ukupno", "Svega za priključak"],
    "invoice": ["Račun br.", "Broj računa:", "Faktura broj", "RAČUN broj:"],
    "period": ["Obračunsko razdoblje:", "Obračunski period:", "Period:", "Račun za"],
    "issued": ["Datum računa:", "Datum izdavanja:", "Izdat"],
    "due": ["Rok plaćanja:", "Platiti do", "Datum dospijeća:", "Valuta plaćanja:"],
    "line": ["Pretplatnički broj:", "Broj", "Priključak:", "Broj telefona:", "Mobilni broj"],
    "tariff": ["Tarifa:", "Tarifni model:", "Paket:"],
    "label": ["Opis usluge", "Stavka", "Naziv usluge", "Opis"],
}  # fmt: skip
NOISE = [
    "Kontakt centar: 063 188 188",
    "Žiro račun: 3381002200183247, poziv na broj 063555",
    "Reklamacije na račun primamo do 25. u mjesecu.",
    "Novo u ponudi: 10 GB interneta za samo 9,90 KM mjesečno!",
    "Za neblagovremeno plaćanje obračunavamo zateznu kamatu.",
    "PDV broj: 227270100006",
]
_MONTHS = """
januar februar mart april maj juni juli august septembar oktobar novembar decembar
siječanj veljača ožujak travanj svibanj lipanj srpanj kolovoz rujan listopad studeni prosinac
"""
MONTHS = [names.split() for names in _MONTHS.strip().splitlines()]
_LATIN = "lj nj dž a b v g d đ e ž z i j k l m n o p r s t ć u f h c č š"
_CYRILLIC = dict(zip(_LATIN.split(), "љњџабвгдђежзијклмнопрстћуфхцчш", strict=True))


def in_cyrillic(text):
    for latin, cyrillic in _CYRILLIC.items():
        text = text.replace(latin, cyrillic).replace(latin.capitalize(), cyrillic.upper())
    return text


def without_diacritics(text):
    return text.translate(str.maketrans("čćšžČĆŠŽ", "ccszCCSZ")).replace("đ", "dj")
