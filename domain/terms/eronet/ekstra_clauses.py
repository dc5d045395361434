"""HT Eronet's Ekstra Plan 11, 15 and 25: 22 clauses."""

from datetime import date

from domain.terms.shared.clause import MONEY, OUTSIDE, Clause, Text
from domain.translation import marked

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        marked("The text binds new and existing postpaid users of the three tariffs."),
        marked(
            "It only sets the scope. It is cited when an order from other terms is refused on "
            "such a line."
        ),
    ),
    "2": Clause(
        MONEY,
        marked("The tariffs are for private customers."),
        marked(
            "For a business customer a switch is refused as not_eligible, and an activation or a "
            "transfer is that finding."
        ),
    ),
    "3": Clause(
        MONEY,
        marked(
            "Ekstra Plan 11 could be taken up to 31 May 2025. Since then its users cannot commit "
            "again, and stay on it without the commitment's benefits."
        ),
        marked(
            "A later activation, switch or commitment is tariff_closed. A discount stops when its "
            "commitment ends."
        ),
    ),
    "4": Clause(
        MONEY,
        marked(
            "Each tariff includes data for use in BiH. When it is gone the speed drops to 64 "
            "kbit/s until the period ends or more is bought. It does not carry over."
        ),
        marked(
            "Data draws on the tariff, then on options in the order bought. The rest is free, "
            "with a throttle each time that data runs out."
        ),
        assumptions=("option_contents", "whole_allowances"),
    ),
    "5": Clause(
        MONEY,
        marked(
            "A commitment of 12 or 24 months brings a device subsidy or a discount. Under it, a "
            "move to an equal or higher minimum is free; to a lower one it costs the lesser of "
            "the subsidy and the remaining minimums or, with a discount, all of those "
            "undiscounted. Each minimum is due for its own days. For every change of tariff the "
            "subscriber signs a request, which is an annex to the contract."
        ),
        marked(
            "commit starts it, and each bill bears the prorated discount and one instalment. A "
            "downgrade is charged the penalty and ends the commitment. Other than 12 or 24 months"
            " is the finding term_not_offered."
        ),
        readings=("remaining_minimums", "minimum_on_switch"),
        assumptions=(
            "one_commitment",
            "tariff_order",
            "discount_after_upgrade",
            "no_discount_at_rest",
        ),
    ),
    "6": Clause(
        MONEY,
        marked("The tariff can be changed once in a billing period."),
        marked("A second switch in a calendar month is refused as one_switch_per_period."),
    ),
    "7": Clause(
        MONEY,
        marked(
            "The Ekstra Plan Net option is switched on and off with *554# or in the app. It renews "
            "each period until switched off, and its data does not carry over."
        ),
        marked(
            "A monthly option is charged when switched on and on each 1st. Switching it off leaves "
            "what was bought until the month ends."
        ),
        assumptions=("option_in_full", "option_contents"),
    ),
    "8": Clause(
        MONEY,
        marked("Use is priced by Eronet's price list and billed monthly."),
        marked(
            "Usage is priced from your price list, else from the record's own amount. The bill is "
            "issued when the month ends."
        ),
        assumptions=("interval",),
    ),
    "9": Clause(
        MONEY,
        marked(
            "The minimum spend can go on calls at home, in the group and abroad, roaming, SMS, "
            "MMS, data, and the fees of Ekstra Plan Net and the two minute options."
        ),
        marked("These charges count toward the minimum."),
        readings=("topup_in_minimum", "late_roaming_minimum"),
    ),
    "10": Clause(
        MONEY,
        marked(
            "Premium services, activation fees, penalties, interest and other monthly fees are "
            "outside the minimum."
        ),
        marked(
            "Premium numbers, any charge fact, other fees, penalties and instalments come on top "
            "of the minimum."
        ),
        assumptions=("option_outside_minimum",),
    ),
    "11": Clause(
        MONEY,
        marked("The minimum is due in proportion to the days of use."),
        marked("Days on the tariff over days in the month, counting the first and the last."),
        readings=("minimum_while_suspended",),
    ),
    "12": Clause(
        MONEY,
        marked("An unspent part of the minimum does not carry over."),
        marked("Each month is counted by itself."),
    ),
    "13": Clause(
        MONEY,
        marked(
            "A line that spends less than the minimum pays the whole of it, and whatever is "
            "outside the minimum as well."
        ),
        marked("The shortfall is charged as minimum when the bill is issued."),
    ),
    "14": Clause(
        MONEY,
        marked("Roaming, foreign calls and extra services are priced by Eronet's price list."),
        marked(
            "They are priced from your price list, else from the record's own amount. A record "
            "that arrives late goes on the bill of the month that it arrives in."
        ),
    ),
    "15": Clause(
        MONEY,
        marked(
            "The remaining commitment goes with a contract that passes to another person, and "
            "with a line that moves to one of these tariffs."
        ),
        marked(
            "transfer changes the holder and nothing else. A switch that is no downgrade keeps the "
            "commitment."
        ),
    ),
    "16": Clause(
        MONEY,
        marked("A temporary suspension lengthens the commitment by as long as it lasts."),
        marked(
            "A suspension on request moves the commitment's end by its days. Outgoing use "
            "meanwhile is charged, with the finding barred_usage."
        ),
        readings=("minimum_while_suspended", "extended_by"),
    ),
    "17": Clause(
        MONEY,
        marked(
            "Leaving early costs the lesser of the subsidy and the remaining minimums or, with a "
            "discount, all of those undiscounted. A device's remaining instalments fall due too."
        ),
        marked(
            "terminate is charged that penalty, counted from the next day, and the remaining "
            "instalments."
        ),
        readings=("remaining_minimums",),
        assumptions=("exit_within_30_days",),
    ),
    "18": Clause(
        OUTSIDE,
        marked(
            "Eronet may act against excessive use. It must tell the subscriber of every such step"
            " and of the conditions of any restriction."
        ),
        marked("It names no threshold and no charge."),
    ),
    "19": Clause(
        OUTSIDE,
        marked("Eronet's general terms cover everything else."),
        marked("The general terms are not modelled."),
    ),
    "20": Clause(
        OUTSIDE,
        marked("Eronet may change the text, with notice."),
        marked("One version is modelled. New figures go in a dated price list."),
    ),
    "21": Clause(
        OUTSIDE,
        marked("Prices are in Eronet's price lists and follow the tax law."),
        marked("It gives no figure. Supply the prices in a price list of your own."),
    ),
    "22": Clause(
        OUTSIDE,
        marked("The text holds from 25 January 2026 and replaces that of 1 June 2025."),
        marked(
            "The earlier text is not modelled. Earlier events are judged by this one, and reports "
            "say so."
        ),
    ),
}

TEXT = Text("HT Eronet", "Ekstra Plan 11, 15 and 25 (postpaid)", date(2026, 1, 25), _CLAUSES)
