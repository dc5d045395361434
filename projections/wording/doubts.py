"""The clauses, readings and assumptions that a figure can rest on."""

from domain.terms.assumptions import ASSUMPTIONS
from domain.terms.catalogue import CLAUSES
from domain.terms.readings import READINGS, Reading
from projections.wording.language import Language

ASSUMPTIONS_BS = {
    "no_plan_prices": (
        "Kada nema aktivnog plana, primjenjuju se cijene objavljene za potrošnju izvan plana: "
        "cjenovnik same tarife nije dio uslova."
    ),
    "option_days": "Dani internet opcije teku od njene kupovine.",
    "option_contents": (
        "Opcije nema ni u jednom cjenovniku, pa se ne zna šta sadrži. "
        "Potrošnja koju je možda pokrivala može biti precijenjena."
    ),
    "option_outside_minimum": "Opcija koje nema u cjenovniku ne ulazi u minimalnu potrošnju.",
    "option_in_full": "Mjesečna opcija se u mjesecu uključenja plaća u punom iznosu.",
    "interval": "Cjenovnik ne navodi obračunski interval, pa se pozivi zaokružuju na 60+60.",
    "exact_seconds": "Bez poznate cijene i intervala, pozivi troše uključene minute po sekundi.",
    "opening_album": "Na početku evidencije mTON je isključen, a album prazan.",
    "no_bonus": (
        "Cjenovnik ne navodi koliko minuta, SMS poruka ili MB tarifa uključuje, pa se uzima da ih "
        "nema. Potrošnja koju je bonus pokrio može biti precijenjena."
    ),
    "opening_favourite": "Uzima se da Super broj nije unesen prije početka evidencije.",
    "opening_zero": "Početni zapis ne navodi stanje, pa se uzima da je nula.",
    "opening_unknown": (
        "Početno stanje nije poznato: prikazano stanje je promjena od prvog zapisa, "
        "i uzima se da je kredita bilo dovoljno za svaki zahtjev i obnovu."
    ),
    "opening_plan": (
        "Početni zapis ne navodi sve što je ostalo od plana, ni do kada važi. "
        "Ono što nedostaje uzima se kao kod novog plana."
    ),
    "opening_allowances": (
        "Evidencija počinje nakon prvog u mjesecu, "
        "a uzima se da uključene količine za taj mjesec nisu trošene."
    ),
    "restated": "Kasniji početni zapis zamjenjuje stanje, tarifu i plan koje navodi.",
    "new_subscription": "Nova aktivacija ne nasljeđuje stanje prethodne.",
    "holidays": "Praznici su 1. i 2. januar, 1. mart, 1. i 2. maj i 25. novembar.",
    "one_commitment": "Nova ugovorna obaveza ne može se potpisati dok druga traje.",
    "optimum_instalments": "I na Optimumu raskidom ugovora dospijevaju sve preostale rate.",
    "favourite_after_renumber": "Ponovni unos Super broja nakon promjene broja je besplatan.",
    "tariff_order": "Kada minimum nije poznat, tarife se porede prema broju u nazivu.",
    "funds_unknown": "Kada cijena nije poznata, uzima se da je kredita bilo dovoljno.",
    "spend_unknown": (
        "U mjesečnoj potrošnji nedostaje jedna cijena, pa se računa bez nje. "
        "Stvarna potrošnja je možda opravdala isključenje."
    ),
    "unknown_melody": "Kod kojeg nema u cjenovniku se odbija i ne naplaćuje.",
    "base_melody": (
        "POSTAVI uz OSNOVNA čini tu melodiju jedinom osnovnom, "
        "a BRISI * briše melodije dodijeljene pozivaocima, ali ne i osnovne."
    ),
}

# The question, then the answers in the order of the domain's values.
READINGS_BS = {
    "plan_expiry": (
        "Kada ističu dani plana?",
        "u isto doba dana kada je počeo",
        "u ponoć nakon posljednjeg dana, s tim da je dan početka prvi",
    ),
    "renewing_topup": (
        "Koja dopuna obnavlja plan koji je istekao?",
        "prva nakon koje stanje dostigne cijenu plana",
        "samo ona koja sama dostiže cijenu",
    ),
    "after_plan_data": (
        "Šta biva s internetom kada se potroši količina iz plana?",
        "besplatan je i usporen na 128 kb/s",
        "naplaćuje se po cijeni tarife, ako je tarifa ima",
    ),
    "topup_in_minimum": (
        "Ulazi li dokup interneta u minimalnu potrošnju?",
        "to je prenos podataka, pa ulazi",
        "to je jednokratna naknada, pa se plaća dodatno",
    ),
    "remaining_minimums": (
        "Kako se računaju preostale minimalne potrošnje?",
        "dan po dan",
        "samo cijeli preostali kalendarski mjeseci",
    ),
    "minimum_while_suspended": (
        "Plaća li se minimum dok je linija isključena na zahtjev?",
        "to nisu dani korištenja",
        "plaća se za svaki dan",
    ),
    "new_line_limit": (
        "Koliko traje limit za novu liniju?",
        "dok se ne plate dva računa",
        "dva mjeseca od aktivacije",
    ),
    "fee_in_spend": (
        "Ulazi li mjesečna naknada u potrošnju koja se poredi s limitom?",
        "računaju se samo dotad nastali troškovi",
        "cijela naknada se računa od prvog u mjesecu",
    ),
    "late_roaming": (
        "Važi li limit za roming čiji su podaci operateru stigli kasno?",
        "operater ga nije mogao zaustaviti",
        "limit važi i za njega",
    ),
    "exempt_limit": (
        "Šta se dešava na limitu navedenom u odluci o izuzeću?",
        "korisnik dobija obavijest",
        "linija se isključuje",
    ),
    "payment_resets_spend": (
        "Računa li se potrošnja iznova nakon uplate kojom se linija ponovo uključuje?",
        "počinje od nule",
        "nastavlja se gdje je stala",
    ),
    "new_month_lifts_suspension": (
        "Uključuje li se s novim mjesecom linija isključena zbog limita?",
        "da, čim mjesec počne",
        "tek kada se plati račun za taj mjesec",
    ),
}


def clause(name: str, words: Language) -> str:
    return words.pick(CLAUSES[name].says, CLAUSES[name].says_bs)


def assumption(name: str, words: Language) -> str:
    return words.pick(ASSUMPTIONS[name], ASSUMPTIONS_BS.get(name, ASSUMPTIONS[name]))


def reading(name: str, words: Language) -> Reading:
    english = READINGS[name]
    if words.code == "en" or name not in READINGS_BS:
        return english
    question, *answers = READINGS_BS[name]
    return Reading(english.clause, question, dict(zip(english.values, answers, strict=True)))
