"""novotel's protection from overspending: 20 clauses."""

from datetime import date

from domain.terms.shared.clause import APPLIED, MONEY, OUTSIDE, Clause, Text
from domain.translation import marked

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        marked("The text governs the control of spending on the tariffs mreža s, m and l."),
        marked(
            "It only sets the scope. It is cited when an order from other terms is refused on "
            "such a line."
        ),
    ),
    "2": Clause(
        OUTSIDE,
        marked("novotel watches spending in order to protect its users."),
        marked("It only states a purpose."),
    ),
    "3": Clause(
        OUTSIDE,
        marked("The protection lasts as long as the contract."),
        marked("It sets nothing to check: every running line has a level."),
    ),
    "4": Clause(
        MONEY,
        marked("novotel adds up each month's spending on all services."),
        marked(
            "The spend is the calendar month's charges so far. The text gives no prices: they come "
            "from your price list, else from the records' own amounts."
        ),
        readings=("fee_in_spend",),
        assumptions=("interval", "no_bonus"),
    ),
    "5": Clause(
        OUTSIDE,
        marked("Preset limits guard the user against runaway spending, and novotel against abuse."),
        marked("It only states a purpose."),
    ),
    "6": Clause(
        OUTSIDE,
        marked("Every subscriber on these tariffs is covered."),
        marked("It sets nothing to check: every running line has a level."),
    ),
    "7": Clause(
        APPLIED,
        marked(
            "The user is told when a period's spend passes 100 KM, and when it nears a higher "
            "limit."
        ),
        marked("A spend notice is listed once for each threshold passed."),
        readings=("fee_in_spend",),
    ),
    "8": Clause(
        OUTSIDE,
        marked("There is a base limit and three higher ones."),
        marked("It only introduces clauses 9 to 14."),
    ),
    "9": Clause(
        MONEY,
        marked("The base limit is 150 KM with VAT."),
        marked(
            "Reaching it suspends the line. The part of a charge above it is the finding "
            "over_limit."
        ),
        readings=("fee_in_spend",),
    ),
    "10": Clause(
        MONEY,
        marked("The user can switch the base limit off, free of charge, in the *700# menu."),
        marked(
            "limit_off does so, and at a higher level is refused as not_eligible. The code alone "
            "only opens the menu."
        ),
    ),
    "11": Clause(
        MONEY,
        marked("With the base limit off, the first protective limit (1_ZL) holds."),
        marked("The level becomes 1_ZL, and a line whose spend is below it is reactivated."),
    ),
    "12": Clause(
        MONEY,
        marked(
            "1_ZL stops spending above 300 KM, with an SMS past 250 KM. On reaching it the user "
            "may ask for more, and novotel either suspends and asks for payment or grants 2_ZL "
            "within 24 hours."
        ),
        marked(
            "As clause 9, at 300 KM. A request before the suspension is refused as "
            "limit_not_reached, and a grant after 24 hours is the finding late_answer. A request "
            "that is still open then can be contested as no_answer."
        ),
        readings=("fee_in_spend", "level_next_month"),
    ),
    "13": Clause(
        MONEY,
        marked(
            "2_ZL stops spending above 600 KM, with an SMS past 550 KM. The user may again ask for "
            "more, and novotel either suspends and asks for payment or grants 3_ZL within 24 hours."
        ),
        marked("As clause 12, at 600 KM."),
        readings=("fee_in_spend",),
    ),
    "14": Clause(
        MONEY,
        marked(
            "3_ZL is for users on the list of exemptions, who get an SMS past 1000 KM and past "
            "2000 KM."
        ),
        marked("The level has no limit of its own, only notices."),
    ),
    "15": Clause(
        APPLIED,
        marked("The SMS is only for information, and novotel does not answer for its being late."),
        marked("A spend notice that came late is not held against the operator."),
    ),
    "16": Clause(
        MONEY,
        marked(
            "A user may apply to be exempt, and novotel decides case by case, on what conditions "
            "and up to what limit."
        ),
        marked(
            "exempt moves the line to 3_ZL from any level, with the decision's limit if it names "
            "one."
        ),
        readings=("exempt_limit",),
    ),
    "17": Clause(
        MONEY,
        marked(
            "After a warning novotel may suspend the line and ask for payment. A suspended line "
            "cannot spend more or buy anything, and roams only on its bonuses. Paying what the "
            "period has run up restores it. Exempt users only get messages."
        ),
        marked(
            "While suspended, bonuses work, purchases are refused, uncovered roaming is "
            "barred_usage and charges above the limit are over_limit. Payment, a higher level or "
            "a new month reactivates. A suspension with no ground is wrongful_suspension. A line "
            "restored over 24 hours late can be contested as late_reactivation."
        ),
        readings=("payment_resets_spend", "new_month_lifts_suspension", "exempt_limit"),
        assumptions=("spend_unknown",),
    ),
    "18": Clause(
        MONEY,
        marked("A warning can be late, since roaming records come from the visited network."),
        marked("A record with a received time counts toward the spend from then."),
        readings=("late_roaming",),
    ),
    "19": Clause(
        OUTSIDE,
        marked("novotel may change the text."),
        marked("One version is modelled. New figures go in a dated price list."),
    ),
    "20": Clause(
        OUTSIDE,
        marked("The text holds from 27 August 2021."),
        marked("Earlier events are judged by it all the same, and reports say so."),
    ),
}

TEXT = Text(
    "novotel", "Overspend protection on mreža s, m and l (postpaid)", date(2021, 8, 27), _CLAUSES
)
