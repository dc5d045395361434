"""What may be said besides a cause's own sentences, and the words that go into them."""

from projections.wording.language import Phrase

# Each is added when the values hold its name.
ASIDES: dict[str, Phrase] = {
    "together_with": (
        "{share} of it has a second cause: {together_with}.",
        "Dio razlike, {share}, ima drugi uzrok: {together_with}.",
    ),
    "instead_of": (
        "It may stand for the one due on {instead_of}, which the records lack: then only its date "
        "is wrong.",
        "Možda je to obnova od {instead_of}, koje u evidenciji nema: tada je pogrešan samo datum.",
    ),
    "makes_up_for": (
        "It may be meant to make up for the bill for {makes_up_for}.",
        "Možda se time ispravlja račun za {makes_up_for}.",
    ),
    "mid_life": (
        "It may have been running when the records begin: an opening record can say so.",
        "Usluga je možda bila aktivna i prije početka evidencije: to se navodi u početnom zapisu.",
    ),
    "before_records": (
        "It may be due for something agreed before the records begin.",
        "Iznos se možda duguje zbog nečega što je ugovoreno prije početka evidencije.",
    ),
    "records_end": (
        "The records end on {records_end}, so later ones may show it.",
        "Evidencija se završava {records_end}, pa to može biti u kasnijim zapisima.",
    ),
    "spend_unknown": (
        "A price is missing from that spend, so the true one may have justified it.",
        "U toj potrošnji nedostaje jedna cijena, pa je stvarna možda opravdala isključenje.",
    ),
    "left_assumed": (
        "The records begin in mid-period, so what was left is assumed.",
        "Evidencija počinje usred perioda, pa je preostala količina pretpostavljena.",
    ),
    "list_price": (
        "The record gives no amount, so the listed price of {list_price} is taken.",
        "Zapis ne navodi iznos, pa se uzima cijena iz cjenovnika, {list_price}.",
    ),
    "also_fits": (
        "The same amount would result if {also_fits}.",
        "Isti iznos bi se dobio i da je {also_fits}.",
    ),
    "absorbed": (
        "The minimum spend would have taken {absorbed} of it anyway.",
        "Od toga bi {absorbed} ionako bilo naplaćeno kroz minimalnu potrošnju.",
    ),
    "may_be_absorbed": (
        "If the month stays below its minimum spend, the bill is the same either way.",
        "Ako potrošnja u mjesecu ostane ispod minimalne, račun je u oba slučaja isti.",
    ),
}
ALSO_FITS: dict[str, Phrase] = {
    "charged_twice": ("it had been charged twice", "stavka naplaćena dvaput"),
    "wrong_interval": ("it had been rounded to another interval", "primijenjen drugi interval"),
    "inside_allowance": ("the allowance had been ignored", "zanemarena uključena količina"),
}
FREE_ORDERS: dict[str, Phrase] = {
    "switch": (
        "A switch brings a penalty only under a commitment, and only to a lower minimum.",
        "Naknada za promjenu tarife plaća se samo uz ugovornu obavezu, pri prelasku na niži "
        "minimum.",
    ),
    "terminate": (
        "Leaving brings a penalty only while a commitment with a subsidy or a discount runs.",
        "Naknada za raskid plaća se samo dok traje ugovorna obaveza uz subvenciju ili popust.",
    ),
    "favourite": (
        "The first entry of a Super broj and one change are free.",
        "Prvi unos Super broja i jedna promjena su besplatni.",
    ),
    "mton_gift": ("A gift is paid for by its giver.", "Poklon plaća onaj ko ga šalje."),
}
OWED_NOTICES: dict[str, Phrase] = {
    "plan_on": ("that {item} was switched on", "da je plan {item} uključen"),
    "plan_off": ("that {item} was switched off", "da je plan {item} isključen"),
    "80_percent": ("that 80 % of the plan's {item} had been used", "o potrošenih 80 % ({item})"),
    "100_percent": ("that all the plan's {item} had been used", "da je sve potrošeno ({item})"),
    "renewal": ("ahead of the renewal of {item}", "o predstojećoj obnovi plana {item}"),
    "spend": ("that the spend had passed {threshold}", "da je potrošnja prešla {threshold}"),
}
