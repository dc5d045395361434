"""What a reconciliation calls each cause, ground to contest, and obstacle."""

from domain.translation import marked

CAUSES = {
    "inside_allowance": marked("Charged inside an allowance"),
    "wrong_interval": marked("Wrong interval"),
    "wrong_price": marked("Wrong price"),
    "charged_twice": marked("Charged twice"),
    "renewed_after_deactivation": marked("Renewed after deactivation"),
    "renewal_not_due": marked("No renewal was due"),
    "wrong_period": marked("Renewed at the wrong times"),
    "renewal_missing": marked("Renewal not taken"),
    "allowance_not_due": marked("Covered by a renewal that was not due"),
    "minimum_not_prorated": marked("Minimum not prorated"),
    "fee_not_prorated": marked("Monthly fee not prorated"),
    "minimum_on_top": marked("Minimum charged on top of the spend"),
    "outside_minimum": marked("Spend not counted toward the minimum"),
    "wrong_minimum": marked("Wrong minimum spend"),
    "wrong_fee": marked("Wrong monthly fee"),
    "wrong_instalment": marked("Wrong instalment"),
    "penalty_above_ceiling": marked("Penalty above its ceiling"),
    "beyond_listing": marked("Billed beyond the listing"),
    "invoice_sum": marked("The invoice does not add up"),
    "invoice_vat": marked("Wrong VAT"),
    "invoice_total": marked("Wrong total"),
    "discount_missing": marked("Discount left out"),
    "greater_penalty": marked("The greater of two penalties"),
    "refused_order": marked("Charged for a refused order"),
    "not_chargeable": marked("Charged for something free"),
    "no_service": marked("Charged outside the subscription"),
    "not_charged": marked("Not charged"),
    "money_gone": marked("Money gone with no record"),
    "money_gained": marked("In the subscriber's favour with no record"),
    "above_range": marked("More than can be due"),
    "wrong_penalty": marked("Wrong penalty for leaving early"),
    "upheld": marked("Upheld on complaint"),
    "unexplained": marked("No known cause fits"),
}
GROUNDS = {
    "over_limit": marked("Spend above the limit"),
    "barred_usage": marked("Charged while barred"),
    "wrongful_suspension": marked("Suspended with no limit reached"),
    "late_answer": marked("Late answer to a request"),
    "missing_notice": marked("Missing notice"),
    "listed_twice": marked("Record listed twice"),
    "no_answer": marked("No answer to a request"),
    "late_reactivation": marked("Line restored late"),
    "above_home_price": marked("Roaming above the price at home"),
    "exit_after_rise": marked("Penalty after a rise in price"),
    "missed_renewal": marked("Renewal left out"),
    "network_fee_twice": marked("Network fee taken again too soon"),
    "knock_on": marked("Knock-on effect of an earlier fault"),
}
OBSTACLES = {
    "no_start": marked("The records do not say which tariff the line is on"),
    "unknown_price": marked("A price is unknown"),
    "operator_figures": marked("It adds up, but only from the operator's own charges"),
    "unknown_allowance": marked(
        "An option may have covered it, and no price list says what that gives"
    ),
    "opening_balance": marked(
        "The opening balance is unknown, so later balances are held against this one"
    ),
    "partial_bill": marked("The records begin after the 1st of the billed month"),
    "other_plan": marked("The records name another plan than --plan does. Try it without --plan"),
    "given_balance": marked(
        "It differs from --balance, which a listing with balances does not need"
    ),
    "as_billed": marked("It is taken as the invoice gives it"),
    "unknown_minimum": marked("The size of the minimum spend is not known"),
    "not_understood": marked("An item of the invoice was not understood"),
    "misread": marked("The invoice may have been misread"),
    "no_bill": marked("The records give no bill for that month"),
    "unknown_funds": marked(
        "The balance then is unknown, so the plan may have lapsed or been refused"
    ),
    "lost_message": marked(
        "The phone may have lost the message of the order or the top-up that led to this renewal"
    ),
    "presumed_left": marked("It turns on what was left of a plan or an option that is presumed"),
    "presumed_topup": marked("It turns on the size of a top-up that is presumed"),
    "unknown_album": marked("It turns on melodies that were bought before the records begin"),
    "unlisted_period": marked("It turns on usage in a time that the records leave out"),
    "unknown_subsidy": marked("It turns on a contract whose subsidy is not known"),
    "favourite": marked("It turns on earlier changes of the favourite number"),
    "scanned": marked("A scanner guessed these figures. Compare them with the paper"),
    "unsaved": marked("The workbook saved no result for their formulas"),
    "mistyped_command": marked("The terms give no claim for a charge on a mistyped command"),
}
QUESTIONS = {
    "running_plan": marked("A plan that was already running"),
    "running_option": marked("An option or a contract that was already running"),
    "limit_level": marked("A higher limit"),
    "missing_topup": marked("Money in that is not listed"),
    "unlisted_usage": marked("Free usage that is not listed"),
    "favourite": marked("A favourite number"),
    "ported_number": marked("A number on another network"),
    "network_fee": marked("The network fee"),
    "unlisted_period": marked("A time for which no usage is listed"),
    "unknown_subsidy": marked("A contract whose subsidy is not known"),
    "unusual_price": marked("A charge above the usual price"),
    "assumed_price": marked("Prices that we only assume"),
}
# What would settle a question.
PAPERS = {
    "listing": marked("the itemised listing, with the free records"),
    "contract": marked("the contract"),
    "orders": marked("the list of orders and renewals"),
    "payments": marked("the list of top-ups and payments"),
    "limit": marked("the record of changes to the limit"),
    "favourite": marked("the record of favourite numbers"),
    "network": marked("the confirmation of the called number's network"),
    "price_list": marked("the price list of that time"),
}
# How the operator's figures were understood, where there was a choice.
NOTES = {
    "rounds_each": marked(
        "The operator rounds each charge before it adds them up. That is allowed for."
    ),
    "debt_positive": marked("The operator shows a debt as a positive balance."),
    "billed_only": marked("The operator's balance leaves out charges that are not yet billed."),
    "operators_funds": marked(
        "Whether the line could afford an order or a renewal is taken from the operator's "
        "records, since the balance by the terms is not known."
    ),
}
