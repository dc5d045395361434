"""The case file's own words, in English and Bosnian."""

from projections.wording.language import Phrase

LABELS: dict[str, Phrase] = {
    "case_file": ("Case file", "Spis reklamacije"),
    "title": (
        "Charges on {line}, checked against the operator's terms",
        "Naplata na broju {line}, provjerena prema uslovima operatera",
    ),
    "operator": ("Operator", "Operater"),
    "tariff": ("Tariff", "Tarifa"),
    "holder": ("Subscriber", "Korisnik"),
    "period": ("Period", "Period"),
    "by_cause": ("Where it comes from", "Iz čega se sastoji"),
    "balance_chart": (
        "The balance, by the terms and by the operator",
        "Stanje po uslovima i kod operatera",
    ),
    "spend_chart": (
        "Total spend, by the terms and by the operator",
        "Ukupna potrošnja po uslovima i kod operatera",
    ),
    "by_terms": ("By the terms", "Po uslovima"),
    "by_operator": ("By the operator", "Kod operatera"),
    "expected": ("Expected", "Očekivano"),
    "stated": ("Balance that it stated", "Stanje koje je naveo"),
    "disputed": ("Disputed point", "Sporna stavka"),
    "gap": ("Overcharged until then", "Previše naplaćeno do tada"),
    "chart_note": (
        "In KM. The operator's line is the figure by the terms, moved by each difference found.",
        "U KM. Linija operatera je iznos po uslovima, pomjeren za svaku utvrđenu razliku.",
    ),
    "chart_alike": (
        "In KM. No difference was found, so the operator has no line of its own.",
        "U KM. Razlike nisu utvrđene, pa operater nema posebnu liniju.",
    ),
    "contested": ("Can be contested", "Može se osporiti"),
    "chart_incomplete": (
        "Charges that have no known price are in neither line.",
        "Stavke čija cijena nije poznata nisu ni u jednoj liniji.",
    ),
    "differences": ("The differences", "Utvrđene razlike"),
    "all_differences": (
        "The annex lists all {count}. Here {shown} are worked out: the largest of each cause.",
        "Sve razlike ({count}) navedene su u prilogu. Ovdje je razrađeno {shown}: "
        "najveće po svakom uzroku.",
    ),
    "annex": ("Annex: every difference", "Prilog: sve razlike"),
    "row": ("Row", "Red"),
    "in_row": ("{file}, row {row}", "{file}, red {row}"),
    "difference": ("Difference", "Razlika"),
    "cause": ("Cause", "Uzrok"),
    "working": ("Working", "Obračun"),
    "price": ("Price", "Cijena"),
    "clause": ("Clause", "Odredba"),
    "rests_on": ("Rests on", "Osnov"),
    "record": ("Record", "Zapis"),
    "contestable": ("What can be contested", "Šta se može osporiti"),
    "contestable_note": (
        "No figure is wrong here, but by the terms it should not have happened. "
        "None of it is counted as overcharged.",
        "Ovdje nijedan iznos nije pogrešan, ali se po uslovima ovo nije smjelo desiti. "
        "Ništa od toga se ne računa kao previše naplaćeno.",
    ),
    "readings": ("What hangs on how the terms are read", "Šta zavisi od tumačenja uslova"),
    "no_readings": (
        "On some points the terms allow two answers. No such point changes the amount here.",
        "Neke odredbe dopuštaju dva tumačenja. Nijedno od njih ovdje ne mijenja iznos.",
    ),
    "question": ("Point in doubt", "Sporno pitanje"),
    "taken": ("Answer taken", "Uzeto tumačenje"),
    "other": ("The other answer", "Drugo tumačenje"),
    "overcharged_then": ("Overcharged then", "Tada previše naplaćeno"),
    "change": ("Change", "Promjena"),
    "grounds": ("What the figures rest on", "Na čemu se iznosi zasnivaju"),
    "overcharged": ("Overcharged", "Previše naplaćeno"),
    "charged_by_terms": ("Charges by the terms", "Troškovi po uslovima"),
    "unchecked": ("What could not be checked", "Šta se nije moglo provjeriti"),
    "figures": ("Figures", "Iznosa"),
    "reason": ("Reason", "Razlog"),
    "timeline": ("Timeline", "Hronologija"),
    "folded": (
        "Usage is summed up between the other events. Every record is in the files below.",
        "Potrošnja je sabrana između ostalih događaja. Svi zapisi su u navedenim datotekama.",
    ),
    "when": ("When", "Vrijeme"),
    "what": ("What", "Događaj"),
    "amount": ("Amount", "Iznos"),
    "balance": ("Balance", "Stanje"),
    "sources": ("Sources", "Izvori"),
    "sources_note": (
        "A digest is a fingerprint of a file: any change to the file gives another.",
        "Sažetak je otisak datoteke: svaka izmjena datoteke daje drugi sažetak.",
    ),
    "file": ("File", "Datoteka"),
    "digest": ("SHA-256 digest", "SHA-256 sažetak"),
    "ledger": ("The ledger", "Evidencija"),
    "ledger_note": ("Checked by", "Provjerava se naredbom"),
    "no_ledger": ("made from the files alone", "napravljeno samo iz datoteka"),
    "prices": ("Price lists", "Cjenovnici"),
    "published": ("the published list", "objavljeni cjenovnik"),
    "example": ("example prices", "ogledne cijene"),
    "known_at": ("Records known on", "Zapisi poznati na dan"),
    "by_hand": ("Entered by hand", "Uneseno ručno"),
    "opening": ("Start given by hand", "Početak zadan ručno"),
    "readings_chosen": ("Readings chosen", "Odabrana tumačenja"),
    "footer": (
        "Made with tefter {version}, which works out each charge again from the line's records. "
        "Clauses are given in summary, and the operator's own text prevails. Amounts include VAT, "
        "and times are Sarajevo's.",
        "Napravljeno programom tefter {version}, koji svaku stavku iznova obračunava iz zapisa "
        "linije. Odredbe su date u sažetku, a mjerodavan je tekst operatera. Iznosi su s PDV-om, "
        "a vrijeme je sarajevsko.",
    ),
}

VERDICTS: dict[str, Phrase] = {
    "over": ("Overcharged", "Previše naplaćeno"),
    "over_example": (
        "Overcharged, on made-up prices",
        "Previše naplaćeno, po izmišljenim cijenama",
    ),
    "over_says": (
        "The operator took {amount} more than its own terms allow.",
        "Operater je naplatio {amount} više nego što njegovi uslovi dopuštaju.",
    ),
    "over_if": (
        "On the prices and assumptions used here, the operator took {amount} too much.",
        "Uz ovdje korištene cijene i pretpostavke, operater je naplatio {amount} previše.",
    ),
    "conclusion": ("Conclusion", "Zaključak"),
    "contestable": ("Grounds to contest", "Ima osnova za prigovor"),
    "none": ("No overcharge found", "Nema prekomjerne naplate"),
    "none_says": (
        "Where it could be checked, the operator took no more than its terms allow.",
        "Gdje se moglo provjeriti, operater nije naplatio više nego što uslovi dopuštaju.",
    ),
    "all_right": (
        "The operator took no more than its terms allow.",
        "Operater nije naplatio više nego što njegovi uslovi dopuštaju.",
    ),
    "nothing": ("Nothing could be checked", "Ništa se nije moglo provjeriti"),
    "no_claims": (
        "The records hold none of the operator's figures for this period: no amount charged, "
        "balance or bill.",
        "Za ovaj period nema nijednog iznosa operatera: ni naplate, ni stanja, ni računa.",
    ),
    "counts": (
        "Checking {checked} of its {claims} showed {differences}.",
        "Provjereni iznosi operatera: {checked} od {claims_n}. Utvrđene razlike: {differences_n}.",
    ),
    "counts_alike": (
        "Checking {checked} of its {claims} showed no difference.",
        "Provjereni iznosi operatera: {checked} od {claims_n}. Razlike nisu utvrđene.",
    ),
    "example": (
        "{amount} of this rests on example prices, which are made up. It is not evidence.",
        "Od toga se {amount} zasniva na izmišljenim, oglednim cijenama. To nije dokaz.",
    ),
    "example_used": (
        "Example prices, which are made up, were used. This is not evidence.",
        "Korištene su izmišljene, ogledne cijene. Ovo nije dokaz.",
    ),
    "assumed": (
        "{amount} of this rests on an assumption, named below.",
        "Od toga se {amount} zasniva na pretpostavci, navedenoj u nastavku.",
    ),
    "no_record": (
        "{amount} of this has no record behind it, and may be due if the records are incomplete.",
        "Za {amount} nema zapisa, pa ta naplata može biti osnovana ako evidencija nije potpuna.",
    ),
    "reading": (
        "On another reading of the terms the amount would be {amount}.",
        "Uz drugačije tumačenje uslova iznos bi bio {amount}.",
    ),
    "put_right": (
        "{amount} of this appears to have been put right since.",
        "Od toga je {amount}, kako izgleda, naknadno ispravljeno.",
    ),
    "absorbed": (
        "{amount} of this would have been due anyway, under the minimum spend.",
        "Od toga bi se {amount} ionako dugovalo, kroz minimalnu potrošnju.",
    ),
    "may_be_absorbed": (
        "Up to {amount} of this may be due anyway, under the minimum spend.",
        "Od toga se do {amount} možda ionako duguje, kroz minimalnu potrošnju.",
    ),
    "under": (
        "Elsewhere the operator took {amount} less than was due. That is not set off.",
        "Na drugim stavkama operater je naplatio {amount} manje. To nije prebijeno.",
    ),
    "also_contestable": (
        "Apart from any wrong figure, this can be contested: {grounds}.",
        "Nezavisno od pogrešnih iznosa može se osporiti: {grounds}.",
    ),
    "unchecked": (
        "{figures} could not be checked, so there may be more.",
        "Bez provjere: {figures}. Razlika zato može biti i više.",
    ),
    "unfinished": (
        "An import into the ledger was unfinished, so records may be missing.",
        "Jedan uvoz u evidenciju nije dovršen, pa neki zapisi možda nedostaju.",
    ),
}

REMARKS: dict[str, Phrase] = {
    "after_earlier": (
        "By the terms alone the figure is {amount}. Earlier differences are not counted again.",
        "Samo po uslovima iznos je {amount}. Ranije razlike se ne računaju ponovo.",
    ),
    "in_favour": ("This one is in the subscriber's favour.", "Ova razlika je u korist korisnika."),
    "removed_by": (
        "It falls away on the other answer to this: {question} ({answer})",
        "Otpada uz drugi odgovor na pitanje: {question} ({answer})",
    ),
    "put_right": ("It appears to have been put right on {day}.", "Izgleda da je ispravljeno {day}"),
    "assumed": ("Assumed: {says}", "Pretpostavka: {says}"),
    "no_record": ("The operator's records lack it", "Nema ga u evidenciji operatera"),
    "missing": (
        "No price is known for {names}, so totals by the terms leave that out.",
        "U zbirovima po uslovima nema stavki čija cijena nije poznata: {names}.",
    ),
    "later_terms": (
        "The {terms} terms are in force from {day}, and earlier events are judged by them too.",
        "Uslovi {terms} važe od {day}, a po njima se ocjenjuju i raniji događaji.",
    ),
    "usage": ("Usage: {records}, up to {last}", "Potrošnja: {records}, do {last}"),
    "voided": ("Voided, and not counted: {what}", "Poništeno, ne računa se: {what}"),
    "and_more": ("And {count} more like it, up to {last}", "I još {count} takvih, do {last}"),
}
