"""The sentences that explain each cause of a difference, and each ground to contest."""

from projections.wording.language import Phrase

_PRORATED: Phrase = (
    "The whole {whole} of {tariff} was used, where the days give {prorated}.",
    "Uzet je puni iznos od {whole} ({tariff}), a srazmjerno broju dana pripada {prorated}.",
)
_FREE: Phrase = ("{free}", "{free}")
_HINTS: Phrase = (
    "[ It equals a charge of {first} ({charge}), which may have been taken twice.]"
    "[ It equals what was paid in on {paid}.]"
    "[ It equals roaming of {used}, which arrived on {received} and belongs on a later bill.]",
    "[ Razlika je jednaka stavci od {first} ({charge}), koja je možda naplaćena dvaput.]"
    "[ Razlika je jednaka uplati od {paid}.]"
    "[ Razlika je jednaka romingu od {used}, koji je stigao {received} i ide na kasniji račun.]",
)
_KNOCK_ON: Phrase = (
    "It turned an order or a renewal the other way"
    "[: the operator's balance was {by_operator} and not {by_terms}]. "
    "Later figures are held against what the operator then did. ",
    "Zbog nje su zahtjev ili obnova imali drugačiji ishod"
    "[: stanje kod operatera bilo je {by_operator}, a ne {by_terms}]. "
    "Kasniji iznosi porede se s onim što je operater tada učinio. ",
)
_REFUSED: Phrase = (
    "The terms refuse this order[ ({item})]: {refusal}. A refused order costs nothing.",
    "Po uslovima se ovaj zahtjev[ ({item})] odbija: {refusal}. Odbijen zahtjev se ne naplaćuje.",
)


def _joined(*phrases: Phrase) -> Phrase:
    return "".join(each[0] for each in phrases), "".join(each[1] for each in phrases)


# By kind. A name after a colon is a variant of it.
DETAILS: dict[str, Phrase] = {
    "inside_allowance": (
        "{covered} of this came under {allowance}, with {left} left at the time."
        "[ The operator's records lack the renewal of {follows}.]",
        "Od toga je {covered} pokriveno ({allowance}), a tada je preostajalo {left}."
        "[ U evidenciji operatera nema obnove od {follows}.]",
    ),
    "inside_allowance:free": _FREE,
    "wrong_interval": (
        "{units} was charged as {charged_units}.",
        "Umjesto {units} obračunato je {charged_units}.",
    ),
    "wrong_interval:call": (
        "A call of {duration} was charged as {charged_units}[ ({charged_interval})], "
        "where {interval} makes it {units}.",
        "Poziv od {duration} obračunat je kao {charged_units}[ ({charged_interval})], "
        "a po intervalu {interval} to je {units}.",
    ),
    "wrong_interval:by_second": (
        "A call of {duration} was charged by the second, where {interval} makes it {units}.",
        "Poziv od {duration} obračunat je po sekundi, a po intervalu {interval} to je {units}.",
    ),
    "wrong_price": (
        "The operator's figure comes to {charged_price}[ for {item}], where the price is {price}.",
        "Iznos operatera odgovara cijeni od {charged_price}[ ({item})], a cijena je {price}.",
    ),
    "charged_twice": (
        "{each} was due once, and was taken twice.",
        "Iznos od {each} duguje se jednom, a naplaćen je dvaput.",
    ),
    "charged_twice:charge": (
        "No record explains {each}, which is exactly a charge of {first} ({charge}).",
        "Nijedan zapis ne objašnjava {each}, a tačno toliko iznosi stavka od {first} ({charge}).",
    ),
    "charged_twice:item": (
        "{item} was already renewed on {first}.",
        "Usluga {item} već je obnovljena {first}.",
    ),
    "renewed_after_deactivation": (
        "{item} was switched off on {since}.",
        "Usluga {item} isključena je {since}.",
    ),
    "renewed_after_deactivation:terminated": (
        "{item} ended with the subscription on {since}.",
        "Usluga {item} prestala je s raskidom ugovora {since}.",
    ),
    "renewal_not_due": (
        "{item} was last paid for on {since}, and no renewal falls within a day of this one.",
        "Usluga {item} posljednji put je plaćena {since}, a nijedna obnova ne dospijeva ni dan "
        "prije ni dan poslije ove.",
    ),
    "renewal_not_due:lapsed": (
        "{item} lapsed on {since} for want of funds.",
        "Usluga {item} istekla je {since} jer nije bilo dovoljno kredita.",
    ),
    "renewal_not_due:never": (
        "The records show no order[ of {item}] that this could renew.",
        "U evidenciji nema zahtjeva za uslugu[ {item}] koja bi se ovim obnovila.",
    ),
    "renewal_missing": (
        "{item} was due to renew, and the operator's records show no renewal.",
        "Uslugu {item} trebalo je obnoviti, a u evidenciji operatera obnove nema.",
    ),
    "allowance_not_due": (
        "The operator renewed {item} on {follows}, and so charged nothing for this.",
        "Operater je {follows} obnovio uslugu {item}, pa ovo nije naplatio.",
    ),
    "minimum_not_prorated": _PRORATED,
    "fee_not_prorated": _PRORATED,
    "minimum_on_top": (
        "{counted} of spend counts toward the minimum, and was not taken off it.",
        "Potrošnja od {counted} ulazi u minimum, a nije od njega oduzeta.",
    ),
    "discount_missing": (
        "The commitment takes {discount} off this bill.",
        "Po ugovornoj obavezi ovaj račun se umanjuje za {discount}.",
    ),
    "greater_penalty": (
        "Only the lesser of the subsidy ({subsidy}) and the remaining minimums ({remaining}) "
        "is due.",
        "Duguje se samo manji od dva iznosa: subvencije ({subsidy}) i preostalih minimalnih "
        "potrošnji ({remaining}).",
    ),
    "greater_penalty:at_most": (
        "The penalty cannot be more than the subsidy ({subsidy}). The remaining minimums are not "
        "known: if they are less, so is what is due.",
        "Naknada ne može biti veća od subvencije ({subsidy}). Preostale minimalne potrošnje nisu "
        "poznate: ako su manje, manji je i dug.",
    ),
    "refused_order": _REFUSED,
    "refused_order:insufficient_funds": _joined(
        _REFUSED,
        (
            " This falls away if a top-up is missing from the records.",
            " Ovo otpada ako u evidenciji nedostaje neka dopuna.",
        ),
    ),
    "not_chargeable": (
        "Neither the terms nor the price lists at hand set a charge for this.",
        "Ni uslovi ni dostupni cjenovnici za ovo ne predviđaju naplatu.",
    ),
    "not_chargeable:free": _FREE,
    "no_service": ("The subscription had not begun.", "Ugovor još nije bio počeo."),
    "no_service:terminated": ("The subscription had ended.", "Ugovor je već bio raskinut."),
    "not_charged": ("The operator took nothing for it.", "Operater za ovo nije ništa naplatio."),
    "not_charged:charge": (
        "It equals a charge of {first} ({charge}), which seems not to have been taken.",
        "Razlika je jednaka stavci od {first} ({charge}), koja izgleda nije naplaćena.",
    ),
    "money_gone": _joined(
        (
            "It left the balance after {since}, and nothing explains it.",
            "Stanje je umanjeno nakon {since}, a nijedan zapis to ne objašnjava.",
        ),
        _HINTS,
    ),
    "money_gone:period": _joined(
        (
            "The bill for {period} is more than its records add up to.",
            "Račun za {period} veći je od zbira svojih stavki.",
        ),
        _HINTS,
    ),
    "money_gained": (
        "The balance gained it after {since}. A top-up or a refund may be missing.",
        "Stanje je poraslo nakon {since}. U evidenciji možda nedostaje dopuna ili povrat.",
    ),
    "money_gained:period": (
        "The bill for {period} is less than its records add up to.",
        "Račun za {period} manji je od zbira svojih stavki.",
    ),
    "unexplained": (
        "No other price or interval that was tried gives the operator's figure.",
        "Iznos operatera ne proizlazi ni iz jedne druge provjerene cijene ili intervala.",
    ),
    "over_limit": (
        "The month's spend came to {spend}, past the {limit} at which the line should have been "
        "stopped.",
        "Potrošnja u mjesecu dostigla je {spend}, a liniju je trebalo isključiti na {limit}.",
    ),
    "barred_usage": (
        "The line was suspended, so this usage should not have been possible.",
        "Linija je bila isključena, pa ovaj saobraćaj nije smio biti moguć.",
    ),
    "wrongful_suspension": ("No limit applied to the line.", "Za liniju nije važio nijedan limit."),
    "wrongful_suspension:limit": (
        "The spend was {spend} and the limit {limit}.",
        "Potrošnja je bila {spend}, a limit {limit}.",
    ),
    "late_answer": (
        "A higher limit was asked for on {asked}, more than 24 hours before.",
        "Viši limit je zatražen {asked}, više od 24 sata ranije.",
    ),
    "missing_notice": (
        "The records show no notice {notice}.",
        "U evidenciji nema obavijesti {notice}.",
    ),
    "listed_twice": (
        "It has the same start, number and length as {first}, and a phone cannot make both. "
        "If it is one call, void this record.",
        "Ima isti početak, broj i trajanje kao {first}, a telefon ne može obaviti oba poziva. "
        "Ako je riječ o jednom pozivu, ovaj zapis treba poništiti.",
    ),
    "knock_on": _joined(
        _KNOCK_ON,
        (
            "In all, that cost the line {net} more than the terms.",
            "To je liniju ukupno koštalo {net} više nego po uslovima.",
        ),
    ),
    "knock_on:saving": _joined(
        _KNOCK_ON,
        (
            "In all, that cost the line {net} less than the terms.",
            "To je liniju ukupno koštalo {net} manje nego po uslovima.",
        ),
    ),
}
