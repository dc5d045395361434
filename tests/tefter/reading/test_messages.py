"""The operator's messages in a phone's backup. All are made up."""

# ruff: noqa: E501

import json
import random
import unicodedata
from xml.sax.saxutils import quoteattr

import msgspec
import pytest

from domain.errors import InputError
from domain.events.facts import Usage
from projections.columns import fact_columns
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE, sarajevo

NOON = sarajevo("2026-10-01 12:00")

STATED = [
    ("Uspješno ste dopunili račun iznosom od 30,00 KM. Novo stanje: 31,40 KM.", "topup 30.00; balance 31.40"),
    ("Vaš račun je dopunjen sa 10 KM, stanje je 12,35 KM i važi do 30.12.2026. godine.", "topup 10.00; balance 12.35"),
    ("Poštovani, Vaš račun je nadoplaćen s 20,00 KM. Trenutno stanje računa iznosi 20,15 KM.", "topup 20.00; balance 20.15"),
    ("Dopuna od 5KM je uspešno izvršena.Stanje:5.40KM", "topup 5.00; balance 5.40"),
    ("Dopuna uspješna. Iznos dopune: 10,00 KM. Prethodno stanje: 1,00 KM. Novo stanje: 11,00 KM", "topup 10.00; balance 11.00"),
    ("Dopuna s 10 KM je uspjela.", "topup 10.00"),
    ("Na Vaš račun je uplaćeno 15,00 KM.", "topup 15.00"),
    ("Broj 065 123 456 je dopunjen za 10 KM dana 1.10.2026. u 12:00.", "topup 10.00"),
    ("Dopunili ste račun sa 10 KM. Dopunite još 10 KM i osvojite 5 GB!", "topup 10.00"),
    ("Dopunili ste 10 KM, za provjeru stanja ukucajte *100#", "topup 10.00"),
    ("Your account has been topped up with 10.00 BAM. Your balance is 12.00 BAM.", "topup 10.00; balance 12.00"),
    ("Stanje na Vašem računu je 19,40 KM. Račun važi do 30.12.2026.", "balance 19.40"),
    ("Na računu imate 3,20 KM.", "balance 3.20"),
    ("Stanje na dan 01.10.2026. iznosi 3,2015 KM", "balance 3.2015"),
    ("Glavni račun\nStanje:\n-0,40 KM", "balance -0.40"),
    ("Stanje: 4,50 KM, stanje bonusa: 2,00 KM, 100 MB.", "balance 4.50"),
    ("Raspoloživi iznos: KM 7,00", "balance 7.00"),
    ("Aktivirali ste tarifni plan Dopuna:M. Plan važi do 31.10.2026. Cijena 12,00 KM.", "plan_on dopuna-m 12.00; notice plan_on"),
    ("Tarifni plan Dopuna:M Net (4 GB, 30 dana) je uspešno aktiviran. Za deaktivaciju birajte *146*2#.", "plan_on dopuna-m-net; notice plan_on"),
    ("Uspješno ste aktivirali Dopunu:L po cijeni od 19 KM. Plan će se automatski obnoviti 31.10.2026.", "plan_on dopuna-l 19.00; notice plan_on; notice renewal"),
    ("Aktivacija plana Dopuna:S je uspješno izvršena, naplaćeno je 8,00 KM.", "plan_on dopuna-s 8.00; notice plan_on"),
    ("Aktiviran je XY plan. Nakon potrošenog bonusa cijena poziva je 0,20 KM.", "plan_on xy-plan; notice plan_on"),
    ("Aktivirali ste opciju Internet 2GB. Cijena 8,00 KM.", "option_on internet-2gb 8.00"),
    ("Tarifni plan Dopuna:M je deaktiviran.", "plan_off dopuna-m; notice plan_off"),
    ("Uspešno ste isključili plan Dopuna:S. Za ponovnu aktivaciju birajte *145*1#", "plan_off dopuna-s; notice plan_off"),
    ("Obavještavamo Vas da ste aktivirali plan Dopuna:L, koji važi 30 dana.", "plan_on dopuna-l; notice plan_on"),
    ("Vaš tarifni plan je deaktiviran.", "plan_off; notice plan_off"),
    ("Na Vaš zahtjev deaktiviran je plan Dopuna:M i neće biti obnovljen.", "plan_off dopuna-m; notice plan_off"),
    ("Dopuna:S je deaktivirana i aktiviran je plan Dopuna:M.", "plan_off dopuna-s; notice plan_off; plan_on dopuna-m; notice plan_on"),
    ("Vaš plan Dopuna:M je obnovljen. Naplaćeno 12,00 KM. Stanje: 7,40 KM.", "renewal dopuna-m 12.00; balance 7.40"),
    ("Automatska obnova plana Dopuna:L je uspješno izvršena. Račun je umanjen za 19,00 KM.", "renewal dopuna-l 19.00"),
    ("Plan Dopuna:S je obnovljen uz popust od 2 KM.", "renewal dopuna-s"),
    ("Produžen Vam je paket Dopuna:S do 31.10.2026.", "renewal dopuna-s"),
    ("Plan Dopuna:M je obnovljen za narednih 30 dana po cijeni od 12 KM.", "renewal dopuna-m 12.00"),
    ("Plan Dopuna:M će biti obnovljen 02.10.2026. Dopunite račun sa 4,60 KM.", "notice renewal"),
    ("Vaš plan Dopuna:M ističe sutra. Stanje na računu je 3,00 KM.", "notice renewal; balance 3.00"),
    ("Plan Dopuna:M će se obnoviti ako na računu imate 12 KM.", "notice renewal"),
    ("Plan Dopuna:M nije obnovljen. Stanje: 3,00 KM.", "balance 3.00"),
    ("Iskoristili ste 80% minuta iz plana Dopuna:M.", "notice 80_percent"),
    ("Potrošili ste sve SMS poruke iz plana.", "notice 100_percent"),
    ("Naplaćena je naknada za korištenje mreže u iznosu od 1,00 KM.", "charge network_fee 1.00"),
    ("Primili ste 5,00 KM kredita od broja 066111222.", "credit transfer 5.00"),
    ("Prebacili ste 5,00 KM na broj 066111222. Stanje: 1,00 KM", "charge transfer 5.00; balance 1.00"),
    ("Na Vaš račun vraćeno je 2,40 KM.", "credit refund 2.40"),
    ("Prešli ste na tarifu XYnet.", "switch xynet"),
]  # fmt: skip
OF_OTHER_OPERATORS = [
    ("novotel", "Vaša trenutna potrošnja je prešla 100,00 KM. Vaš limit je 150 KM.", "notice spend 100.00"),
    ("novotel", "Poštovani, ovaj mjesec potrošili ste 252,10 KM od dozvoljenih 300 KM.", "notice spend 252.10"),
    ("novotel", "Potrošnja je prešla 1.000 KM.", "notice spend 1000.00"),
    ("novotel", "Dosegli ste limit potrošnje od 150 KM i usluge su isključene.", "notice limit"),
    ("novotel", "Kada potrošnja prijeđe 100 KM, obavijestit ćemo Vas.", ""),
    ("novotel", "Evidentirana je Vaša uplata od 45,20 KM.", "payment 45.20"),
    ("HT ERONET", "Aktivirali ste Ekstra Plan Net.", "option_on ekstra-plan-net"),
    ("0611134", "Naplaćena je mjesečna naknada za mTON uslugu u iznosu 1,50 KM.", "renewal mton 1.50"),
    ("+387611134", "Usluga mTON je deaktivirana.", "mton ODJAVA"),
    ("BH Telecom", "Ultra račun je dopunjen sa 5 KM.", "topup 5.00"),
]  # fmt: skip
NOTHING = [
    "Novo u ponudi! Dopunite račun sa 10 KM i osvojite 5 GB.",
    "Aktivirajte Dopuna:M za samo 12 KM!",
    "Dopunili ste 10 KM? Čeka Vas poklon.",
    "Ako ste dopunili račun sa 20 KM, dobili ste 1 GB.",
    "Svi korisnici koji su dopunili 10 KM ulaze u izvlačenje.",
    "Za svaki račun dopunjen sa 10 KM stiže 1 GB.",
    "Račun dopunjen sa 10 KM donosi 2 GB interneta.",
    "Uz aktiviran plan Dopuna:L surfate duplo više.",
    "Prošlog mjeseca ste dopunili 30 KM.",
    "Vaš račun je dopunjen sa 10 KM dana 12.09.2026.",
    "Dopunili ste broj 066 111 222 sa 5,00 KM.",
    "Dopuna od 10 KM nije uspjela.",
    "Vaš račun će biti dopunjen sa 10 KM.",
    "Dopuna od 10 KM je izvršena greškom i stornirana.",
    "Vaš bonus račun je dopunjen sa 2 KM.",
    "Dopunili ste račun sa 10 EUR.",
    "Stanje na bonus računu je 5,00 KM.",
    "Minimalno stanje na računu je 12 KM.",
    "Stanje na Vašem računu je manje od 1 KM.",
    "Za obnovu je potrebno stanje od 12,00 KM.",
    "Stanje na računu mora biti 12,00 KM.",
    "Stanje: 1,50 GB.",
    "Automatska dopuna od 10 KM je uspješno podešena.",
    "Vaš plan Dopuna:M je deaktiviran prije mjesec dana.",
    "Stanje nakon dopune od 10 KM je 12 KM.",
    "Vodite računa da na računu imate 12 KM.",
    "Plan Dopuna:M je obnovljen i poboljšan: sada 200 minuta!",
    "Stanje za broj 066111222 je 5,00 KM.",
    "Stanje 3,00 KM. Stanje 4,00 KM.",
    "Plan Dopuna:M nije aktiviran.",
    "Plan Dopuna:M je već aktiviran.",
    "Imate aktiviran plan Dopuna:M.",
    "Vaš plan Dopuna:M je aktivan do 31.10.2026.",
    "Zahtjev za deaktivaciju plana Dopuna:M je uspješno zaprimljen.",
    "Plan Dopuna:M može biti deaktiviran u svakom trenutku.",
    "Plan Dopuna:M će biti deaktiviran.",
    "Nemate dovoljno sredstava. Plan Dopuna:M je deaktiviran.",
    "Automatska obnova plana Dopuna:M je isključena.",
    "Obavještenja o planu Dopuna:M su isključena.",
    "U plan Dopuna:M je uključen 1 GB.",
    "Internet u okviru plana Dopuna:M je isključen.",
    "Rok važenja računa je produžen.",
    "Promocija za plan Dopuna:M je produžena.",
    "Od 1.11.2026. mrežna naknada je 1 KM.",
    "Mrežna naknada iznosi 1 KM mjesečno.",
]


def cyrillic(text):
    """As a Serbian text is written: Latin stays in codes, currencies' names and English."""
    pairs = "lj љ nj њ dž џ a а b б v в g г d д đ ђ e е ž ж z з i и j ј k к l л m м n н o о p п r р"
    pairs = f"{pairs} s с t т ć ћ u у f ф h х c ц č ч š ш".split()
    for latin, letter in zip(pairs[::2], pairs[1::2], strict=True):
        text = text.replace(latin, letter).replace(latin.capitalize(), letter.upper())
    return text


def without_diacritics(text):
    letters = unicodedata.normalize("NFD", text.replace("đ", "dj"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


SPELLINGS = pytest.mark.parametrize("spelt", [str, without_diacritics, cyrillic, str.upper])


def sms(body, sender="mtel", at=NOON, more=""):
    return f'<sms address="{sender}" date="{at}000" type="1" body={quoteattr(body)} {more}/>'


def backup(*messages):
    return "\n".join(["<smses>", *messages, "</smses>"])


def said(facts):
    rows = [fact_columns(fact) for fact in facts if not isinstance(fact, Usage)]
    names = ("event", "item", "tariff", "text", "amount", "charged", "spend")
    return "; ".join(" ".join(str(row[name]) for name in names if name in row) for row in rows)


@pytest.fixture
def read(files):
    return lambda *messages, **options: said(files.facts(backup(*messages), line=LINE, **options))


def wrongly_read(read, cases, spelt):
    found = ((text, read(sms(spelt(text), sender)), meant) for sender, text, meant in cases)
    return [(text, facts) for text, facts, meant in found if facts != meant]


@SPELLINGS
def test_a_message_states_the_same_however_it_is_spelt(read, spelt):
    cases = [("mtel", *each) for each in STATED] + OF_OTHER_OPERATORS
    # Capitals are all that marks the name of an option that no list has.
    cases = [each for each in cases if spelt is not str.upper or "2GB" not in each[1]]
    assert wrongly_read(read, cases, spelt) == []


@SPELLINGS
def test_an_offer_a_condition_or_a_failure_states_nothing(read, spelt):
    assert wrongly_read(read, [("mtel", text, "") for text in NOTHING], spelt) == []


@pytest.mark.parametrize("sender", ["+38765111222", "Banka", "8888"])
def test_other_peoples_messages_are_never_read_or_kept(files, sender):
    facts = files.facts(backup(sms("Stanje na Vasem racunu je 5 KM.", sender)), line=LINE)
    assert (said(facts), "Stanje" in repr((facts, files.summary))) == ("", False)


def test_a_fact_keeps_its_message_as_its_source_and_only_the_sentence_that_states_it(files):
    _, topup = files.facts(backup(sms("Dopunili ste 10 KM. Hvala!", "m:tel")), line=LINE)
    assert (topup.source, topup.stated_by) == ("records.csv:2", "mtel")
    assert topup.note == "Dopunili ste 10 KM."


def test_messages_that_were_not_understood_are_counted_and_offers_are_not(files, read):
    read(sms("Radovi na mreži u Doboju."), sms(NOTHING[0]), sms("Račun je spreman."))
    (doubt,) = files.summary.doubts
    assert doubt.startswith("2 messages from the operator were not understood")
    assert "(rows 2, 4)" in doubt


def test_a_warning_that_asks_for_a_top_up_is_not_dismissed_as_an_offer(files, read):
    read(sms("Paket se nije obnovio, pa dopunite račun."))
    assert files.summary.doubts[0].startswith("1 message from the operator was not understood")


def test_a_thing_that_is_confirmed_twice_happened_once_unless_the_balance_moved(read):
    first = sms("Dopunili ste 10 KM. Stanje 11 KM.")
    assert read(first, sms("Račun je dopunjen sa 10 KM.", at=NOON + 5)).count("topup") == 1
    assert read(first, sms("Dopunili ste 10 KM. Stanje 21 KM.", at=NOON + 50)).count("topup") == 2


def test_a_renewal_is_not_taken_if_a_message_that_was_not_understood_may_have_ordered_it(read):
    off, renewed = sms("Plan Dopuna:M je deaktiviran."), "Plan Dopuna:M je obnovljen."
    unknown = sms("Dopuna:M je opet tu za Vas.", at=NOON + 1000)
    assert "renewal" in read(off, sms(renewed, at=NOON + 2000))
    assert "renewal" not in read(off, unknown, sms(renewed, at=NOON + 2000))


def test_messages_to_two_sims_are_read_only_once_one_is_chosen(files, read):
    both = [sms(f"Stanje: {sim},00 KM", more=f'sub_id="{sim}"') for sim in (1, 2)]
    assert read(*both) == ""
    assert "--sim" in files.summary.doubts[0]
    assert read(*both, sim="2") == "balance 2.00"


@pytest.mark.parametrize(("delay", "is_late"), [(20_000, True), (3600, False), (-50, False)])
def test_a_message_that_came_late_speaks_of_when_it_was_sent(files, delay, is_late):
    message = sms("Stanje: 1,00 KM", more=f'date_sent="{NOON - delay}000"')
    assert files.facts(backup(message), line=LINE)[1].at == NOON - delay * is_late


TEXT = "Dopunili ste 10 KM."
IMAZING = "Chat Session,Message Date,Service,Type,Sender ID,Status,Text\n"


@pytest.mark.parametrize("content", [
    json.dumps({"address": "mtel", "date": f"{NOON}000", "type": "1", "body": TEXT}),
    2 * (json.dumps({"date": f"{NOON}", "msg_box": "1", "__sender_address": {"address": "mtel"},
                     "__parts": [{"ct": "text/plain", "text": TEXT}]}) + "\n"),
    backup(f'<mms address="mtel" date="{NOON}000" msg_box="1"><parts>'
           f'<part ct="text/plain" text="{TEXT}"/></parts></mms>'),
    f"{IMAZING}mtel,2026-10-01 12:00:00,SMS,Incoming,mtel,Read,{TEXT}\n",
])  # fmt: skip
def test_every_kind_of_backup_gives_them(files, content):
    facts = files.facts(content, line=LINE)
    assert (said(facts), facts[-1].at) == ("topup 10.00", NOON)


WORDS = """[messages.senders]
mtel = ["Moj operater"]
[messages.says]
topup = ["leglo je {amount}", "bonus od {amount} je Vaš"]
"""


def test_a_user_can_add_senders_and_wordings(files, read):
    words = str(files.write(WORDS, "words.toml"))
    assert read(sms("Leglo je 7 KM", "MOJ OPERATER"), words=words) == "topup 7.00"
    assert read(sms("Bonus od 2 KM je Vas"), words=words) == "topup 2.00"


@pytest.mark.parametrize(("right", "wrong", "message"), [
    ("topup", "topap", 'messages.says.topap: unknown key. Did you mean "topup"'),
    ("mtel", "mtell", 'Did you mean "mtel"'),
    ("leglo je {amount}", "leglo je", "Put {amount} where"),
    ("{amount}", "{amont}", 'Did you mean "{amount}"'),
    ('"Moj operater"', "5", "it is not text"),
])  # fmt: skip
def test_a_fault_in_a_users_words_names_its_place(files, read, right, wrong, message):
    with pytest.raises(InputError, match=message):
        read(sms(TEXT), words=str(files.write(WORDS.replace(right, wrong, 1), "words.toml")))


def mutated(text, rng):
    words, junk = (
        text.split(" "),
        ["", "-", "(", "9" * 30, "1.2.3,4", "KM", "😆", "\ud83d", "\0", "٣"],
    )
    for _ in range(rng.randint(1, 4)):
        place, other = rng.randrange(len(words)), rng.choice(rng.choice(STATED)[0].split())
        words[place : place + rng.randint(0, 1)] = [
            rng.choice([other, rng.choice(junk) + other[:3]])
        ]
    return rng.choice([" ", " ", "", "\n"]).join(words)[: rng.randint(5, 300)]


def test_a_mutated_message_gives_facts_that_can_be_stored_or_is_counted(files):
    rng, texts = random.Random(22), [text for text, _ in STATED] + NOTHING
    messages = [
        {"address": rng.choice(["mtel", "novotel", "mTON"]), "date": f"{NOON + 9000 * n}000",
         "type": "1", "body": mutated(rng.choice(texts), rng)}
        for n in range(1500)
    ]  # fmt: skip
    rows = files.rows("\n".join(map(json.dumps, messages)), line=LINE)
    assert not [row for row in rows if isinstance(row, BadRow)]
    stated = [row for row in rows if not isinstance(row, Usage)]
    assert len(stated) > 200
    assert msgspec.json.encode(rows)
    assert any("not understood" in doubt for doubt in files.summary.doubts)


def test_no_statement_survives_a_condition_an_offer_or_a_question(read):
    sentences = [text for text, _ in STATED if not {".", "\n"} & set(text[:-1].replace(",", ""))]
    forms = ("Ako {}", "Osvojite nagradu uz: {}", "{}?", "Ukoliko želite, {}")
    unreal = [form.format(text.rstrip(".")) for text in sentences for form in forms]
    assert len(unreal) > 60
    assert [text for text in unreal if read(sms(text))] == []
