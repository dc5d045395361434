"""HT Eronet's Ekstra Plan 11, 15 and 25: 22 clauses."""

from datetime import date

from domain.terms.shared.clause import MONEY, OUTSIDE, Clause, Text

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        "The text binds new and existing postpaid users of the three tariffs.",
        "Tekst obavezuje nove i postojeće postpaid korisnike ove tri tarife.",
        "It only sets the scope. It is cited when an order from other terms is refused on such a "
        "line.",
    ),
    "2": Clause(
        MONEY,
        "The tariffs are for private customers.",
        "Tarife su namijenjene privatnim korisnicima.",
        "For a business customer a switch is refused as not_eligible, and an activation is that "
        "finding.",
    ),
    "3": Clause(
        MONEY,
        "Ekstra Plan 11 could be taken up to 31 May 2025. Since then its users cannot commit "
        "again, and stay on it without the commitment's benefits.",
        "Ekstra Plan 11 mogao se uzeti do 31. maja 2025; od tada se na njemu ne može ponovo "
        "ugovoriti obaveza, pa se po njenom isteku ostaje bez pogodnosti.",
        "A later activation, switch or commitment is tariff_closed. A discount stops when its "
        "commitment ends.",
    ),
    "4": Clause(
        MONEY,
        "Each tariff includes data for use in BiH. When it is gone the speed drops to 64 kbit/s "
        "until the period ends or more is bought. It does not carry over.",
        "Svaka tarifa uključuje internet u BiH; kad se potroši, brzina pada na 64 kbit/s do "
        "kraja perioda ili do dokupa, a ostatak se ne prenosi.",
        "Data draws on the tariff, then on options in the order bought. The rest is free, with a "
        "throttle each time that data runs out.",
        assumptions=("option_contents",),
    ),
    "5": Clause(
        MONEY,
        "A commitment of 12 or 24 months brings a device subsidy or a discount. Under it, a move "
        "to an equal or higher minimum is free; to a lower one it costs the lesser of the "
        "subsidy and the remaining minimums or, with a discount, all of those undiscounted. Each "
        "minimum is due for its own days.",
        "Obaveza od 12 ili 24 mjeseca donosi subvenciju ili popust; prelazak na isti ili viši "
        "minimum je besplatan, a na niži košta manji od subvencije i preostalih minimuma, "
        "odnosno uz popust sve preostale minimume.",
        "commit starts it, and each bill bears the prorated discount and one instalment. A "
        "downgrade is charged the penalty and ends the commitment.",
        readings=("remaining_minimums",),
        assumptions=("one_commitment", "tariff_order"),
    ),
    "6": Clause(
        MONEY,
        "The tariff can be changed once in a billing period.",
        "Tarifa se može promijeniti jednom u obračunskom periodu.",
        "A second switch in a calendar month is refused as one_switch_per_period.",
    ),
    "7": Clause(
        MONEY,
        "The Ekstra Plan Net option is switched on and off with *554# or in the app. It renews "
        "each period until switched off, and its data does not carry over.",
        "Opcija Ekstra Plan Net uključuje se i isključuje kodom *554# ili u aplikaciji, obnavlja "
        "se svakog perioda do isključenja, a njen internet se ne prenosi.",
        "A monthly option is charged when switched on and on each 1st. Switching it off leaves "
        "what was bought until the month ends.",
        assumptions=("option_in_full", "option_contents"),
    ),
    "8": Clause(
        MONEY,
        "Use is priced by Eronet's price list and billed monthly.",
        "Usluge se obračunavaju po Eronetovom cjenovniku i plaćaju mjesečnim računom.",
        "Usage is priced from your price list, else from the record's own amount. The bill is "
        "issued when the month ends.",
        assumptions=("interval",),
    ),
    "9": Clause(
        MONEY,
        "The minimum spend can go on calls at home, in the group and abroad, roaming, SMS, MMS, "
        "data, and the fees of Ekstra Plan Net and the two minute options.",
        "U minimalnu potrošnju ulaze domaći, grupni i strani pozivi, roming, SMS, MMS, internet "
        "te naknade za Ekstra Plan Net i dvije opcije minuta.",
        "These charges count toward the minimum.",
        readings=("topup_in_minimum",),
    ),
    "10": Clause(
        MONEY,
        "Premium services, activation fees, penalties, interest and other monthly fees are "
        "outside the minimum.",
        "Usluge s dodatnom vrijednošću, naknade za aktivaciju, penali, kamate i ostale mjesečne "
        "naknade ne ulaze u minimum.",
        "Premium numbers, any charge fact, other fees, penalties and instalments come on top of "
        "the minimum.",
        assumptions=("option_outside_minimum",),
    ),
    "11": Clause(
        MONEY,
        "The minimum is due in proportion to the days of use.",
        "Minimum se plaća srazmjerno danima korištenja.",
        "Days on the tariff over days in the month, counting the first and the last.",
        readings=("minimum_while_suspended",),
    ),
    "12": Clause(
        MONEY,
        "An unspent part of the minimum does not carry over.",
        "Nepotrošeni dio minimuma ne prelazi u naredni mjesec.",
        "Each month is counted by itself.",
    ),
    "13": Clause(
        MONEY,
        "A line that spends less than the minimum pays the whole of it, and whatever is outside "
        "the minimum as well.",
        "Ko potroši manje od minimuma plaća cijeli minimum, a uz to i sve što u njega ne ulazi.",
        "The shortfall is charged as minimum when the bill is issued.",
    ),
    "14": Clause(
        MONEY,
        "Roaming, foreign calls and extra services are priced by Eronet's price list.",
        "Roming, pozivi u inostranstvo i dodatne usluge plaćaju se po Eronetovom cjenovniku.",
        "They are priced from your price list, else from the record's own amount. A record that "
        "arrives late goes on the bill of the month that it arrives in.",
    ),
    "15": Clause(
        MONEY,
        "The remaining commitment goes with a contract that passes to another person, and with a "
        "line that moves to one of these tariffs.",
        "Preostala obaveza prelazi s ugovorom na drugu osobu, a prati i liniju koja pređe na "
        "neku od ovih tarifa.",
        "transfer changes the holder and nothing else. A switch that is no downgrade keeps the "
        "commitment.",
    ),
    "16": Clause(
        MONEY,
        "A temporary suspension lengthens the commitment by as long as it lasts.",
        "Privremeno mirovanje produžava obavezu za svoje trajanje.",
        "A suspension on request moves the commitment's end by its days. Outgoing use meanwhile "
        "is charged, with the finding barred_usage.",
        readings=("minimum_while_suspended",),
    ),
    "17": Clause(
        MONEY,
        "Leaving early costs the lesser of the subsidy and the remaining minimums or, with a "
        "discount, all of those undiscounted. A device's remaining instalments fall due too.",
        "Prijevremeni raskid košta manji od subvencije i preostalih minimuma, odnosno uz popust "
        "sve preostale minimume, a dospijevaju i preostale rate za uređaj.",
        "terminate is charged that penalty, counted from the next day, and the remaining "
        "instalments.",
        readings=("remaining_minimums",),
    ),
    "18": Clause(
        OUTSIDE,
        "Eronet may act against excessive use, and tells the user when it does.",
        "Eronet smije ograničiti prekomjerno korištenje i o tome obavještava korisnika.",
        "It names no threshold and no charge.",
    ),
    "19": Clause(
        OUTSIDE,
        "Eronet's general terms cover everything else.",
        "Za sve ostalo važe Eronetovi opšti uslovi.",
        "The general terms are not modelled.",
    ),
    "20": Clause(
        OUTSIDE,
        "Eronet may change the text, with notice.",
        "Eronet smije mijenjati tekst, uz obavještenje.",
        "One version is modelled. New figures go in a dated price list.",
    ),
    "21": Clause(
        OUTSIDE,
        "Prices are in Eronet's price lists and follow the tax law.",
        "Cijene su u Eronetovim cjenovnicima i prate poreske propise.",
        "It gives no figure. Supply the prices in a price list of your own.",
    ),
    "22": Clause(
        OUTSIDE,
        "The text holds from 25 January 2026 and replaces that of 1 June 2025.",
        "Tekst važi od 25. januara 2026. i zamjenjuje onaj od 1. juna 2025.",
        "The earlier text is not modelled. Earlier events are judged by this one, and reports "
        "say so.",
    ),
}

TEXT = Text("HT Eronet", "Ekstra Plan 11, 15 and 25 (postpaid)", date(2026, 1, 25), _CLAUSES)
