"""What a reconciliation found, for a reader who has only the case file."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from projections.columns import Value
from projections.wording.arithmetic import FREE
from projections.wording.language import Language, Phrase
from projections.wording.names import CHARGE_KINDS, NOTICES, UNITS
from projections.wording.outcomes import OBJECTIONS
from projections.wording.verdicts import CAUSES

_PRORATED: Phrase = (
    "[The whole {whole} was used, where the days on the tariff give {prorated}.]",
    "[Uzet je puni iznos od {whole}, a srazmjerno danima na tarifi iznosi {prorated}.]",
)
# By the kind of a cause or a ground. Each bracket is a sentence that needs its values.
DETAILS: dict[str, Phrase] = {
    "inside_allowance": (
        "[The line still had {left} to use, which covered {covered}.][{free}]"
        "[ The operator's records lack the renewal of {follows}.]",
        "[Na liniji je bilo još {left}, čime je pokriveno {covered}.][{free}]"
        "[ U evidenciji operatera nema obnove od {follows}]",
    ),
    "wrong_interval": (
        "[It was charged as {charged_units}, where the terms make it {units}.]"
        "[ The operator's figure fits an interval of {charged_interval}.]",
        "[Obračunato je {charged_units}, a po uslovima treba {units}.]"
        "[ Iznos operatera odgovara intervalu {charged_interval}.]",
    ),
    "wrong_price": (
        "[The operator's figure fits a price of {charged_price}, where the price is {price}.]",
        "[Iznos operatera odgovara cijeni od {charged_price}, a cijena je {price}.]",
    ),
    "charged_twice": (
        "[{each} was due once and was taken twice.][ The first time was on {first}.]",
        "[Iznos od {each} duguje se jednom, a naplaćen je dvaput.][ Prvi put {first}]",
    ),
    "renewed_after_deactivation": (
        "[{item} had ended on {since}, so there was nothing to renew.]",
        "[Usluga {item} prestala je {since}, pa se nije imalo šta obnoviti.]",
    ),
    "renewal_not_due": (
        "The terms give no renewal[ of {item}] within a day of this one."
        "[ It had lapsed on {lapsed} for want of funds.][ It last began on {began}.]"
        "[ The records lack the renewal of {instead_of}, so only its date may be wrong.]"
        "[{mid_life}It may have been running when the records begin.]",
        "Po uslovima nema obnove[ ({item})] ni dan prije ni dan poslije ove."
        "[ Usluga je istekla {lapsed} jer nije bilo dovoljno kredita.]"
        "[ Posljednji put je počela {began}]"
        "[ U evidenciji nema obnove od {instead_of}, pa je možda pogrešan samo datum.]"
        "[{mid_life}Usluga je možda već bila aktivna na početku evidencije.]",
    ),
    "renewal_missing": (
        "[{item} was due to renew, and the operator's records show no renewal.]",
        "[Uslugu {item} trebalo je obnoviti, a u evidenciji operatera obnove nema.]",
    ),
    "allowance_not_due": (
        "[The operator renewed {item} on {follows}, and so charged nothing for this.]",
        "[Operater je {follows} obnovio uslugu {item}, pa ovo nije naplatio.]",
    ),
    "minimum_not_prorated": _PRORATED,
    "fee_not_prorated": _PRORATED,
    "minimum_on_top": (
        "[{counted} of spend counts toward the minimum, and was not taken off it.]",
        "[Potrošnja od {counted} ulazi u minimum, a nije od njega oduzeta.]",
    ),
    "discount_missing": (
        "[The commitment takes {discount} off this bill.]",
        "[Po ugovornoj obavezi ovaj račun se umanjuje za {discount}.]",
    ),
    "greater_penalty": (
        "[Only the lesser of the subsidy ({subsidy}) and the remaining minimums ({remaining}) "
        "is due.]",
        "[Duguje se samo manji od dva iznosa: subvencije ({subsidy}) i preostalih minimalnih "
        "potrošnji ({remaining}).]",
    ),
    "refused_order": (
        "The terms refuse this order[: {refusal}]. A refused order costs nothing.",
        "Po uslovima se ovaj zahtjev odbija[: {refusal}]. Odbijen zahtjev se ne naplaćuje.",
    ),
    "not_chargeable": (
        "The terms set no charge for this.",
        "Uslovi za ovo ne predviđaju naplatu.",
    ),
    "no_service": (
        "The subscription was not running at the time.",
        "Ugovor u tom trenutku nije bio na snazi.",
    ),
    "not_charged": (
        "The operator took nothing for it[ ({charge}, {first})].",
        "Operater za ovo nije ništa naplatio[ ({charge}, {first})].",
    ),
    "money_gone": (
        "[The bill for {period} is more than its records add up to.]"
        "[It left the balance after {since}, and no record explains it.]"
        "[ It equals a charge of {first} ({charge}), which may have been taken twice.]"
        "[ It equals what was paid in on {paid}.]"
        "[ It equals roaming of {used}, which arrived on {received} and belongs on a later bill.]",
        "[Račun za {period} veći je od zbira svojih stavki.]"
        "[Iznos je skinut s računa nakon {since}, a nijedan zapis to ne objašnjava.]"
        "[ Jednak je stavci od {first} ({charge}), koja je možda naplaćena dvaput.]"
        "[ Jednak je uplati od {paid}]"
        "[ Jednak je romingu od {used}, koji je stigao {received} i pripada kasnijem računu.]",
    ),
    "money_gained": (
        "[The bill for {period} is less than its records add up to.]"
        "[The balance gained it after {since}. A top-up may be missing from the records.]",
        "[Račun za {period} manji je od zbira svojih stavki.]"
        "[Stanje je poraslo nakon {since} U evidenciji možda nedostaje neka dopuna.]",
    ),
    "unexplained": (
        "No other price, interval or rule gives the operator's figure.",
        "Iznos operatera ne proizlazi ni iz jedne druge cijene, intervala ili paketa.",
    ),
    "over_limit": (
        "[The month's spend came to {spend}, past the {limit} at which the line should stop.]",
        "[Potrošnja u mjesecu došla je do {spend}, a linija se trebala isključiti na {limit}.]",
    ),
    "barred_usage": (
        "The line was suspended, so this usage should not have been possible.",
        "Linija je bila isključena, pa ovaj saobraćaj nije trebao biti moguć.",
    ),
    "wrongful_suspension": (
        "No limit had been reached.[ The spend was {spend} and the limit {limit}.]",
        "Nijedan limit nije bio dostignut.[ Potrošnja je bila {spend}, a limit {limit}.]",
    ),
    "late_answer": (
        "[A higher limit was asked for on {asked}, more than 24 hours before.]",
        "[Viši limit je zatražen {asked}, više od 24 sata ranije.]",
    ),
    "missing_notice": (
        "[The records lack a notice that was owed: {notice}][ ({item})][ ({threshold})].",
        "[U evidenciji nema obavezne obavijesti: {notice}][ ({item})][ ({threshold})].",
    ),
    "listed_twice": (
        "[It has the same start, number and length as {first}, and a phone cannot make both.]",
        "[Ima isti početak, broj i trajanje kao {first}, a telefon ne može obaviti oba poziva.]",
    ),
    "knock_on": (
        "An earlier fault turned an order or a renewal the other way"
        "[: the operator's balance was {by_operator} and not {by_terms}]. "
        "Later figures are held against what the operator then did.",
        "Zbog ranije greške zahtjev ili obnova imali su drugačiji ishod"
        "[: stanje kod operatera bilo je {by_operator}, a ne {by_terms}]. "
        "Kasniji iznosi porede se s onim što je operater tada učinio.",
    ),
}
_ASIDES: Phrase = (
    "[ The record gives no amount, so the listed price of {list_price} is taken.]"
    "[ Of the difference, {share} has a second cause: {together_with}.]"
    "[ The figure also fits another cause: {also_fits}.]"
    "[ A minimum spend would have taken {absorbed} of it anyway.]"
    "[{left_assumed}The records begin in mid-period, so what was left is assumed.]",
    "[ Zapis ne navodi iznos, pa se uzima cijena iz cjenovnika, {list_price}.]"
    "[ Dio razlike, {share}, ima drugi uzrok: {together_with}.]"
    "[ Iznos odgovara i drugom uzroku: {also_fits}.]"
    "[ Od toga bi {absorbed} ionako bilo naplaćeno kroz minimalnu potrošnju.]"
    "[{left_assumed}Evidencija počinje usred perioda, pa je preostala količina pretpostavljena.]",
)
_QUANTITIES = ("units", "charged_units", "covered", "left")


def in_detail(kind: str, values: Mapping[str, Value], words: Language) -> str:
    """The sentences that follow a cause's or a ground's name."""
    said = {name: _in_words(name, value, values, words) for name, value in values.items()}
    if since := said.get("since"):
        said["lapsed" if values.get("state") == "lapsed" else "began"] = since
    return (words.say(DETAILS[kind], **said) + words.say(_ASIDES, **said)).strip()


def _in_words(name: str, value: Value, values: Mapping[str, Value], words: Language) -> str:
    match name, value:
        case _, None:
            return ""
        case "left_assumed" | "mid_life", _:
            return " "  # a flag: it only has to be there
        case _, datetime() as moment:
            return words.day(moment)
        case _, Decimal() as amount:
            return words.money(amount)
        case _, int(units) if name in _QUANTITIES:
            return words.quantity(str(values["unit"]), units, exact=True)
        case "item", str(item):
            return words.term(UNITS, item) if item in UNITS else words.title(item)
        case "period", str(period):
            return words.month(period)
        case "refusal", str(refusal):
            return words.say(OBJECTIONS[refusal])
        case "also_fits" | "together_with", str(cause):
            return words.term(CAUSES, cause).lower()
    tables = {"free": FREE, "notice": NOTICES, "charge": CHARGE_KINDS}
    return words.term(tables.get(name, {}), str(value))
