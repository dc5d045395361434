"""HT Eronet's Optimum 25: 21 clauses."""

from datetime import date

from domain.terms.shared.clause import APPLIED, MONEY, OUTSIDE, Clause, Text
from domain.translation import marked

_CLAUSES = {
    "1": Clause(
        APPLIED,
        marked(
            "The tariff has been on offer since 15 March 2011, and a line may stay on it without "
            "end."
        ),
        marked("Taking it before that day is tariff_closed."),
    ),
    "2": Clause(
        MONEY,
        marked(
            "Only private customers could take the tariff, up to 30 June 2017; those on an "
            "Optimum tariff may still recommit or move among them. Under a commitment, a move to "
            "an equal or higher minimum is free, and to a lower one costs the lesser of the "
            "subsidy and the remaining minimums. A new offer waits until the bills with that "
            "penalty are paid."
        ),
        marked(
            "Checks not_eligible and tariff_closed. A downgrade is charged the penalty and ends "
            "the commitment. commit is refused as debt_outstanding until the penalty's bill and "
            "earlier ones are paid."
        ),
        readings=("remaining_minimums",),
        assumptions=("one_commitment", "tariff_order"),
    ),
    "3": Clause(
        MONEY,
        marked("The tariff can be changed once in a billing period."),
        marked("A second switch in a calendar month is refused as one_switch_per_period."),
    ),
    "4": Clause(
        MONEY,
        marked("Use is priced by Eronet's price list and billed monthly."),
        marked(
            "Usage is priced from your price list, else from the record's own amount. The bill is "
            "issued when the month ends."
        ),
        assumptions=("interval",),
    ),
    "5": Clause(
        MONEY,
        marked(
            "The minimum spend can go on calls at home and abroad, roaming, SMS, MMS and data, and "
            "on Super broj calls only beyond their 1000 minutes."
        ),
        marked(
            "These charges count toward the minimum, set-up fees included. Calls inside the Super "
            "broj's minutes come on top."
        ),
        readings=("topup_in_minimum",),
    ),
    "6": Clause(
        MONEY,
        marked(
            "Premium services, downloads, activation fees, penalties, interest and monthly service "
            "fees are outside the minimum."
        ),
        marked(
            "Premium numbers, any charge fact, other fees, penalties and instalments come on top "
            "of the minimum."
        ),
        assumptions=("option_outside_minimum",),
    ),
    "7": Clause(
        MONEY,
        marked(
            "The Super broj is one Eronet number that can be called at a lower price for 1000 "
            "minutes a period."
        ),
        marked(
            "favourite sets it, and another network's number is refused as not_eligible. Its "
            "minutes are spent after the weekend's."
        ),
    ),
    "8": Clause(
        MONEY,
        marked(
            "Beyond 1000 minutes, and in roaming, the Super broj costs the usual price, and its "
            "minutes do not carry over. Entering it and one change are free; later changes and the "
            "SMS that manage it are paid. A change of the line's own number erases it."
        ),
        marked(
            "Each change after the first is charged as favourite; clearing it and entering another "
            "is a change. renumber clears it."
        ),
        assumptions=("favourite_after_renumber", "opening_favourite"),
    ),
    "9": Clause(
        MONEY,
        marked(
            "For its first two months, until two bills are paid, a line has a monthly limit of 80 "
            "or 200 KM before VAT. Above it Eronet may bar outgoing use."
        ),
        marked(
            "Passing 93.60 or 234.00 KM gives one limit_reached a month. A suspension for the "
            "limit without that is the finding wrongful_suspension."
        ),
        readings=("new_line_limit",),
        assumptions=("spend_unknown",),
    ),
    "10": Clause(
        MONEY,
        marked(
            "On a change of tariff each minimum is due for its own days, and use is priced by the "
            "tariff that it was made on."
        ),
        marked(
            "The month's minimum is the sum of its prorated parts. The day of the switch belongs "
            "to the new tariff."
        ),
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
        marked(
            "100 minutes a month to Eronet numbers are free on weekends and holidays, but each "
            "such call pays a set-up fee. They do not work in roaming or for voicemail, and do "
            "not carry over."
        ),
        marked(
            "A call that starts on such a day draws on them, and pays the set-up fee only if it "
            "drew some."
        ),
        assumptions=("holidays", "exact_seconds", "weekend_start", "weekend_first"),
    ),
    "15": Clause(
        MONEY,
        marked("A contract that passes to another person takes its remaining commitment with it."),
        marked("transfer changes the holder and nothing else."),
    ),
    "16": Clause(
        MONEY,
        marked(
            "A suspension at the subscriber's request lengthens the commitment by as long as it "
            "lasts."
        ),
        marked(
            "The commitment's end moves by the days from suspend up to resume. Other suspensions "
            "do not move it."
        ),
        readings=("minimum_while_suspended",),
    ),
    "17": Clause(
        MONEY,
        marked(
            "Leaving before the commitment ends costs the lesser of the device subsidy and the "
            "remaining minimums."
        ),
        marked(
            "terminate is charged that penalty, counted from the next day, and brings the "
            "remaining instalments due."
        ),
        readings=("remaining_minimums",),
        assumptions=("optimum_instalments",),
    ),
    "18": Clause(
        OUTSIDE,
        marked("Eronet's general terms cover everything else."),
        marked("The general terms are not modelled."),
    ),
    "19": Clause(
        OUTSIDE,
        marked("Eronet may change the text, with notice."),
        marked("One version is modelled. New figures go in a dated price list."),
    ),
    "20": Clause(
        OUTSIDE,
        marked("Prices are in Eronet's price lists and follow the tax law."),
        marked("It gives no figure. Supply the prices in a price list of your own."),
    ),
    "21": Clause(
        OUTSIDE,
        marked("The text replaces that of 25 September 2014."),
        marked(
            "The earlier text is not modelled. Earlier events are judged by this one, and reports "
            "say so."
        ),
    ),
}

TEXT = Text("HT Eronet", "Optimum 25 (postpaid)", date(2017, 7, 1), _CLAUSES)
