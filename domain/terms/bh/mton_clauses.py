"""BH Telecom's mTON ringback tones: 17 articles."""

from domain.terms.shared.clause import APPLIED, MONEY, OUTSIDE, Clause, Text

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        "The text governs mTON. For everything else BH Telecom's general terms and price list "
        "hold.",
        "Tekst uređuje mTON, a za sve ostalo važe opšti uslovi i cjenovnik BH Telecoma.",
        "It only sets the scope. It is cited for the line's ordinary usage and bills, which "
        "follow your price list.",
        assumptions=("interval", "option_days"),
    ),
    "2": Clause(
        APPLIED,
        "A user is either subscribed, or unsubscribed with an accepted gift. When a subscriber's "
        "last melody expires, a default one plays.",
        "Korisnik je ili prijavljen ili neprijavljen s prihvaćenim poklonom; kad prijavljenom "
        "istekne zadnja melodija, svira zadana.",
        "A caller hears the valid melody assigned to them, else the base set, else, on a "
        "subscribed line, the default.",
    ),
    "3": Clause(
        OUTSIDE,
        "Any BH Mobile user can browse, buy and assign melodies, by portal, SMS or voice menu.",
        "Svaki korisnik BH Mobilea može birati, kupovati i dodjeljivati melodije, putem portala, "
        "SMS-a ili govornog menija.",
        "It only describes the service. It is cited when a command comes from another operator's "
        "line.",
    ),
    "4": Clause(
        MONEY,
        "Buying a melody subscribes the line, and costs the melody and a monthly fee. The fee "
        "recurs on the same date, or the next day if the month lacks it. If it cannot be "
        "collected for 30 days, the service ends.",
        "Kupovina melodije prijavljuje liniju i košta melodiju i mjesečnu naknadu, koja "
        "dospijeva istog datuma (ili narednog dana ako ga mjesec nema); ako se 30 dana ne "
        "naplati, usluga se gasi.",
        "Charges both, and each later fee, counted from the day of subscribing. A prepaid line "
        "that cannot afford the whole command is refused as insufficient_funds.",
        assumptions=("funds_unknown", "opening_album"),
    ),
    "5": Clause(
        MONEY,
        "The user can leave by SMS or portal. A prepaid line that is short keeps the service for "
        "30 days, and a top-up in that time pays the fee. Melodies are kept until they expire.",
        "Odjava ide SMS-om ili portalom; prepaid linija bez novca zadržava uslugu 30 dana, "
        "dopuna u tom roku plaća naknadu, a melodije se čuvaju do isteka.",
        "Leaving refunds nothing. An unpaid fee is taken once the balance covers it, and the "
        "dates do not move. After 30 days nothing is owed.",
    ),
    "6": Clause(
        MONEY,
        "Commands go by SMS to 061 11 34, by portal or by voice menu. A bought melody joins the "
        "base set, which plays at random, or goes to one caller. Other commands join, leave, "
        "assign and clear.",
        "Komande idu SMS-om na 061 11 34, portalom ili govornim menijem; kupljena melodija ulazi "
        "u osnovni skup ili se dodjeljuje jednom pozivaocu, a ostale komande služe za prijavu, "
        "odjavu, dodjelu i brisanje.",
        "Reads every command, in any letter case. Joining twice is refused as "
        "already_subscribed, and assigning a melody that is not valid as not_in_album.",
        assumptions=("base_melody",),
    ),
    "7": Clause(
        MONEY,
        "An active BH Mobile user with enough funds can give a melody to another BH Mobile user.",
        "Aktivan korisnik BH Mobilea s dovoljno novca može pokloniti melodiju drugom korisniku "
        "te mreže.",
        "A gift is refused as not_eligible to another network, suspended from a suspended line, "
        "or insufficient_funds.",
    ),
    "8": Clause(
        MONEY,
        "A gift is ordered with POKLON, the code and the number, or by portal or voice menu.",
        "Poklon se naručuje riječju POKLON uz šifru i broj, ili putem portala ili govornog menija.",
        "Reads the command, with or without spaces in the number.",
    ),
    "9": Clause(
        MONEY,
        "The giver pays for the melody, whether or not it is accepted.",
        "Melodiju plaća onaj ko poklanja, bio poklon prihvaćen ili ne.",
        "Charges the giver, and does not subscribe them. Acceptance is a fact on the receiver's "
        "own line.",
    ),
    "10": Clause(
        MONEY,
        "A melody that is still valid can be renewed for less than it first cost.",
        "Melodija koja još važi može se obnoviti jeftinije nego što je kupljena.",
        "Renewing or buying a valid melody costs the renewal price. An expired one costs the "
        "full price.",
    ),
    "11": Clause(
        MONEY,
        "A renewal is ordered with OBNOVI and the code, or on the portal.",
        "Obnova se naručuje riječju OBNOVI uz šifru, ili na portalu.",
        "Reads the command. A melody never held is refused as not_in_album.",
    ),
    "12": Clause(
        MONEY,
        "Renewing a gift subscribes a line that was not subscribed, and adds 6 months.",
        "Obnova poklonjene melodije prijavljuje neprijavljenu liniju i dodaje 6 mjeseci.",
        "Charges the renewal and the monthly fee.",
    ),
    "13": Clause(
        MONEY,
        "A melody is valid for 6 months, and a renewal adds 6 more. A gift to a line that is not "
        "subscribed is valid for 1 month.",
        "Melodija važi 6 mjeseci i obnova dodaje još 6, a poklon neprijavljenoj liniji važi 1 "
        "mjesec.",
        "Keeps each melody's end. A gift never shortens one that is already held.",
    ),
    "14": Clause(
        APPLIED,
        "Valid melodies play again if the user rejoins. After more than 12 months away, BH "
        "Telecom may remove an album that still holds one.",
        "Važeće melodije opet sviraju poslije ponovne prijave; poslije više od 12 mjeseci odjave "
        "BH Telecom smije ukloniti album u kojem ih još ima.",
        "Melodies keep their dates while the service is off. After 12 months such an album is "
        "noted as album_removable.",
    ),
    "15": Clause(
        APPLIED,
        "STASVIRA and a number asks which melody that number plays for the sender.",
        "Riječju STASVIRA uz broj pita se koju melodiju taj broj svira pošiljaocu.",
        "The command changes nothing. tefter plays answers the question.",
    ),
    "16": Clause(
        MONEY,
        "BH Telecom does not answer for a wrong number, a mistyped keyword, or a melody that is "
        "disliked afterwards.",
        "BH Telecom ne odgovara za pogrešan broj, krivo upisanu ključnu riječ ni za melodiju "
        "koja se kasnije ne svidi.",
        "A text that is no command is refused as unknown_command. If the operator charged for "
        "it, this article leaves no claim.",
        assumptions=("unknown_melody",),
    ),
    "17": Clause(
        OUTSIDE,
        "Where the text is published, when it takes effect, and that BH Telecom may change it.",
        "Gdje se tekst objavljuje, kada stupa na snagu i da ga BH Telecom smije mijenjati.",
        "One version is modelled, and it gives no date.",
    ),
}

TEXT = Text("BH Telecom", "mTON ringback tones (prepaid and postpaid)", None, _CLAUSES)
