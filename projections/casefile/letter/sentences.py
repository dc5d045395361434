"""Each kind of grievance in the first person. A part in [brackets] goes if its value is missing."""

from typing import NamedTuple

from domain.translation import marked


class Wording(NamedTuple):
    topic: str  # it follows "I am writing to complain about"
    happened: str
    rule: str  # with no full stop, since its clause is cited after it
    ask: str  # beyond the money, which the letter asks for once
    states_figures: bool = False  # `happened` gives the amounts itself


_CHARGE_AGAIN = marked("Please work the charge out again.")
_BILL_AGAIN = marked("Please work that bill out again.")
_PENALTY_AGAIN = marked("Please work the penalty out again, and send me your calculation.")
_APPLY_THE_PRICE = marked("Please apply the right price, here and from now on.")
_CANCEL = marked("Please cancel this charge.")
_EXPLAIN = marked("Please show me what it was for, or cancel it.")
_ANSWER_WHY = marked("Please tell me why.")

_A_BILL = marked("a bill that is too high", "topic")
_THE_MINIMUM = marked("the way you charged the minimum spend", "topic")
_NOT_ADDING_UP = marked("a bill that does not add up", "topic")
_A_PENALTY = marked("the penalty that you charged for ending my commitment early", "topic")
_A_RENEWAL = marked("a renewal of {item} that was not due", "topic")
_NO_ANSWER = marked("the way you handled my request for a higher limit", "topic")

_PENALTY_CHARGED = marked(
    "On {day} you charged me {claimed} for ending my commitment early, where no more than {due} "
    "was due."
)
_ANSWER_IN_A_DAY = marked("Such a request is to be answered within 24 hours")
_PAID_FROM_THE_MINIMUM = marked("That usage is paid out of the minimum, and not on top of it")
_ONLY_WHAT_I_USED = marked("Only what I have used or ordered may be charged")
_ONLY_THE_ITEMS = marked("I owe no more than the items and their VAT")
_ONLY_WHEN_DUE = marked("A service renews only when its period has ended")

_LESSER_PENALTY = Wording(
    _A_PENALTY,
    _PENALTY_CHARGED,
    marked(
        "The penalty is the lesser of the subsidy[ of {subsidy}] and the minimum spends that "
        "remain[, which come to {remaining}]"
    ),
    _PENALTY_AGAIN,
    states_figures=True,
)
_PENALTY_CEILING = Wording(
    _A_PENALTY,
    _PENALTY_CHARGED,
    marked("The penalty cannot be more than the minimum spends that remain"),
    _PENALTY_AGAIN,
    states_figures=True,
)
_NO_PENALTY_DUE = Wording(
    marked("the penalty that you charged for ending my contract", "topic"),
    marked("On {day} you charged me {claimed} for ending my contract."),
    marked("A penalty is due only while a commitment with a subsidy or a discount runs"),
    marked("My records show no such commitment then, so please cancel the penalty."),
    states_figures=True,
)
UNORDERED = Wording(
    marked("charges for {item}, which I have no record of ordering", "topic"),
    marked("You have charged me {in_all} for {item}, starting on {first_day}."),
    marked("A service may be charged only once it has been ordered"),
    marked(
        "Please send me proof of the order, with its date and how it was made. If you have none, "
        "switch {item} off and charge nothing more for it."
    ),
    states_figures=True,
)
_WRONG_PRICE = Wording(
    marked("a wrong price", "topic"),
    marked("So you charged me {charged_price}."),
    marked("The right price is {price}"),
    _APPLY_THE_PRICE,
)
_TAKEN_TWICE = Wording(
    marked("a charge that you took twice", "topic"),
    marked("You took the same {each} twice."),
    marked("It is due only once"),
    marked("Please cancel the second charge."),
)

# By kind. A name after a colon is a variant, for a value of that name or a value that is that name.
DIFFERENCES = {
    "inside_allowance": Wording(
        marked("charges for usage that was included", "topic"),
        marked("[At the time I still had {left} of what was included.]"),
        marked("What is included is not charged again"),
        _CHARGE_AGAIN,
    ),
    "wrong_interval": Wording(
        marked("the way you rounded my usage", "topic"),
        marked("You counted it as {charged_units}, and it should count as {units}."),
        marked("Usage is rounded only to the tariff's own interval[, which is {interval}]"),
        marked("Please apply that interval, here and from now on."),
    ),
    "wrong_price": _WRONG_PRICE,
    "wrong_price:seconds": _WRONG_PRICE._replace(topic=marked("a wrong price for calls", "topic")),
    "wrong_price:sms": _WRONG_PRICE._replace(topic=marked("a wrong price for SMS", "topic")),
    "wrong_price:kb": _WRONG_PRICE._replace(topic=marked("a wrong price for data", "topic")),
    "wrong_price:item": _WRONG_PRICE._replace(
        topic=marked("a wrong price for {item}", "topic"), happened=""
    ),
    "charged_twice": _TAKEN_TWICE,
    "charged_twice:first": _TAKEN_TWICE._replace(
        happened=marked("You had already taken the same {each} on {first}.")
    ),
    "renewed_after_deactivation": Wording(
        marked("a renewal of {item} after I had switched it off", "topic"),
        marked("I switched {item} off on {since}. On {day} you still renewed it, for {claimed}."),
        marked("What has been switched off does not renew"),
        marked("Please cancel the renewal, and confirm that {item} is off."),
        states_figures=True,
    ),
    "renewed_after_deactivation:terminated": Wording(
        marked("a renewal of {item} after my subscription had ended", "topic"),
        marked(
            "My subscription ended on {since}. On {day} you still renewed {item}, for {claimed}."
        ),
        marked("Renewals end with the subscription"),
        _CANCEL,
        states_figures=True,
    ),
    "renewal_not_due": UNORDERED,
    "renewal_not_due:lapsed": Wording(
        _A_RENEWAL,
        marked("{item} had lapsed on {since}, since my balance did not cover it."),
        marked("It renews only once the balance covers its price"),
        _CANCEL,
    ),
    "renewal_not_due:since": Wording(
        _A_RENEWAL, marked("I had last paid for {item} on {since}."), _ONLY_WHEN_DUE, _CANCEL
    ),
    "wrong_period": Wording(
        marked("the dates on which you renew {item}", "topic"),
        marked(
            "Since {first} you have renewed {item} on the wrong days. For that I have paid "
            "{paid_in_all}, where {due_in_all} was due."
        ),
        _ONLY_WHEN_DUE,
        marked("Please put the dates of renewal right."),
        states_figures=True,
    ),
    "minimum_not_prorated": Wording(
        _THE_MINIMUM,
        marked("You charged the whole minimum[ of {whole}] for only a part of the month."),
        marked("The minimum is due in proportion to the days of use[, which gives {prorated}]"),
        _BILL_AGAIN,
    ),
    "fee_not_prorated": Wording(
        marked("a whole monthly fee for a part of the month", "topic"),
        marked("You charged the whole fee[ of {whole}] for only a part of the month."),
        marked("The fee is due in proportion to the days of use[, which gives {prorated}]"),
        _BILL_AGAIN,
    ),
    "minimum_on_top": Wording(
        _THE_MINIMUM,
        marked("You added my usage[ of {counted}] to the minimum spend."),
        _PAID_FROM_THE_MINIMUM,
        _BILL_AGAIN,
    ),
    "outside_minimum": Wording(
        _THE_MINIMUM,
        marked('You charged "{left_out}" on top of the minimum spend[ of {minimum}].'),
        _PAID_FROM_THE_MINIMUM,
        _BILL_AGAIN,
    ),
    "wrong_minimum": Wording(
        _THE_MINIMUM,
        marked("[My minimum spend is {minimum}, and {counted} of my usage counts toward it.]"),
        marked("Only what my usage falls short of the minimum may be added to it"),
        _BILL_AGAIN,
    ),
    "wrong_fee": Wording(
        marked("a monthly fee that is too high", "topic"),
        "",
        marked("The monthly fee of my tariff is {whole}"),
        _APPLY_THE_PRICE,
    ),
    "wrong_instalment": Wording(
        marked("an instalment that is too high", "topic"),
        "",
        marked("By my contract, {due} was due on that bill"),
        _BILL_AGAIN,
    ),
    "beyond_listing": Wording(
        marked("a bill that charges more than its listing shows", "topic"),
        marked("That much more is billed than the records in your listing add up to."),
        _ONLY_WHAT_I_USED,
        _EXPLAIN,
    ),
    "invoice_sum": Wording(
        _NOT_ADDING_UP,
        marked("Its items, with VAT, do not add up to its total."),
        _ONLY_THE_ITEMS,
        _BILL_AGAIN,
    ),
    "invoice_vat": Wording(
        marked("the VAT on my bill", "topic"),
        marked("It charges {vat} of VAT on {sum}."),
        marked("The VAT on that sum is {due}"),
        _BILL_AGAIN,
    ),
    "invoice_total": Wording(
        _NOT_ADDING_UP,
        marked("Its sum of {sum} and its VAT of {vat} do not make that total."),
        _ONLY_THE_ITEMS,
        _BILL_AGAIN,
    ),
    "discount_missing": Wording(
        marked("a discount that my bill leaves out", "topic"),
        marked("The bill leaves out my discount[ of {discount}]."),
        marked("The discount is mine for as long as my commitment runs"),
        marked("Please apply it, here and from now on."),
    ),
    "greater_penalty": _LESSER_PENALTY,
    "wrong_penalty": _PENALTY_CEILING,
    "wrong_penalty:subsidy": _LESSER_PENALTY,
    "penalty_above_ceiling": _PENALTY_CEILING,
    "penalty_above_ceiling:subsidy": _LESSER_PENALTY,
    "penalty_above_ceiling:none": _NO_PENALTY_DUE,
    "above_range": Wording(
        marked("a charge above the full price", "topic"),
        marked("That is more than the full price."),
        marked("Even with nothing included, no more than the full price is due"),
        _CHARGE_AGAIN,
    ),
    "above_range:unknown_subsidy": _PENALTY_CEILING,
    "refused_order": Wording(
        marked("a charge for an order that should have been refused", "topic"),
        marked("The order should have been refused: {refusal}."),
        marked("A refused order costs nothing"),
        _CANCEL,
    ),
    "not_chargeable": Wording(
        marked("a charge for something that is free", "topic"),
        "[{free}]",
        marked("Your terms set no charge for it"),
        _CANCEL,
    ),
    "not_chargeable:terminate": _NO_PENALTY_DUE,
    "not_chargeable:switch": Wording(
        marked("the penalty that you charged for changing my tariff", "topic"),
        marked("On {day} you charged me {claimed} for changing my tariff."),
        marked("A change brings a penalty only under a commitment, and only to a lower minimum"),
        marked("That was not so here, so please cancel the penalty."),
        states_figures=True,
    ),
    "no_service": Wording(
        marked("a charge for a time when I had no subscription", "topic"),
        marked("My subscription was not running then."),
        marked("Nothing is due for that time"),
        _CANCEL,
    ),
    "money_gone": Wording(
        marked("money that is missing from my balance", "topic"),
        marked("No record that I have explains the {amount} that is missing."),
        _ONLY_WHAT_I_USED,
        _EXPLAIN,
    ),
    "money_gone:period": Wording(
        _A_BILL,
        marked("No record that I have explains the other {amount}."),
        _ONLY_WHAT_I_USED,
        _EXPLAIN,
    ),
    "unexplained": Wording(
        marked("a charge that is too high", "topic"),
        marked("I cannot arrive at your figure from your prices."),
        marked("The charge has to follow the price list"),
        marked("Please send me your calculation, or correct the charge."),
    ),
    "upheld": Wording(
        marked("a refund that you have granted and not paid", "topic"),
        marked("You upheld {in_all} in your answer to my complaint[ {complaint}]."),
        marked("I have not received it yet"),
        marked("Please tell me when it will be paid."),
        states_figures=True,
    ),
}
# These are never against the subscriber, so no letter complains of them.
IN_THE_SUBSCRIBERS_FAVOUR = ("renewal_missing", "allowance_not_due", "not_charged", "money_gained")

_OVER_LIMIT = Wording(
    marked("charges above my spending limit", "topic"),
    marked(
        "My limit was {limit}, and for {month} you let my spend reach {spend}. So {in_all} was "
        "charged above the limit."
    ),
    marked("The line is to be stopped as soon as the spend reaches the limit"),
    marked("I contest that part, and ask you to tell me why the line was not stopped."),
)
_OVER_LIMIT_BY_THE_BILL = _OVER_LIMIT._replace(
    happened=marked(
        "As far as I know, my limit was {limit}. Your bill for {month} shows a spend of "
        "{spend}, which is {in_all} above it."
    ),
    ask=marked(
        "I contest that part. If you hold that my limit had been raised, or that roaming "
        "reached you late, please send me proof of it."
    ),
)
POINTS = {
    "over_limit": _OVER_LIMIT,
    "over_limit:invoiced": _OVER_LIMIT_BY_THE_BILL,
    "over_limit:unlisted": _OVER_LIMIT_BY_THE_BILL,
    "over_limit:second_limit": _OVER_LIMIT_BY_THE_BILL._replace(
        happened=marked(
            "As far as I know, my limit was {limit}. For {month} you let my spend reach {spend}, "
            "which is {in_all} above it."
        )
    ),
    "barred_usage": Wording(
        marked("charges for a time when my line was suspended", "topic"),
        marked("From {first_day} you charged me {in_all} for usage while my line was suspended."),
        marked("Such usage should not have been possible"),
        marked("I contest those charges."),
    ),
    "wrongful_suspension": Wording(
        marked("the suspension of my line", "topic"),
        marked(
            "On {day} you suspended my line over its spend[, which was {spend}][, with a limit of "
            "{limit}]."
        ),
        marked("That is allowed only once a limit has been reached"),
        marked("Please tell me why, and restore the line if it is still suspended."),
    ),
    "late_answer": Wording(
        _NO_ANSWER,
        marked("I asked for a higher limit on {asked}, and you answered only on {day}."),
        _ANSWER_IN_A_DAY,
        _ANSWER_WHY,
    ),
    "no_answer": Wording(
        _NO_ANSWER,
        marked("I asked for a higher limit on {asked}, and had no answer within 24 hours."),
        _ANSWER_IN_A_DAY,
        marked("Please answer it, and tell me why it took so long."),
    ),
    "late_reactivation": Wording(
        marked("the delay in restoring my line", "topic"),
        marked("My line was due back on {due}, and you restored it only on {day}."),
        marked("It is to be restored once the reason for the suspension has gone"),
        _ANSWER_WHY,
    ),
    "missing_notice": Wording(
        marked("a notice that I have no record of receiving", "topic"),
        marked("I have no record of a notice {notice}, which was due on {day}."),
        marked("You undertake to send one"),
        marked("Please send me proof that it was sent."),
    ),
    "listed_twice": Wording(
        marked("usage that your listing shows twice", "topic"),
        marked("Your listing shows {record} twice on {day}, and the second cost me {amount}."),
        marked("I cannot have used both at the same time"),
        marked("Please check your records, and cancel the second charge."),
    ),
    "above_home_price": Wording(
        marked("roaming charges in the Western Balkans", "topic"),
        marked("On {day} you charged me {price} in roaming for what costs {at_home} at home."),
        marked(
            "Since 1 July 2021 home prices apply in Serbia, Montenegro, North Macedonia and "
            "Albania, by the Western Balkans roaming agreement"
        ),
        marked("Please charge the home price, or show me that a fair-use surcharge applied."),
    ),
    "exit_after_rise": Wording(
        marked("the penalty for ending my contract after you had raised your prices", "topic"),
        marked("You raised my prices on {rose}, and on {day} charged me {amount} for leaving."),
        marked(
            "By the regulator's Pravilo 97/2024, a subscriber may leave free of charge when "
            "prices rise"
        ),
        marked("I contest the penalty."),
    ),
    "missed_renewal": Wording(
        marked("a renewal of {item} that you left out", "topic"),
        marked(
            "On {day} you did not renew {item}, though my balance covered it.[ I then paid "
            "{usage_cost} for usage that it would have included.]"
        ),
        marked("It renews by itself unless I switch it off"),
        marked("Please tell me why, and charge that time as if it had been renewed."),
    ),
    "network_fee_twice": Wording(
        marked("a network fee that you took again too soon", "topic"),
        marked("You took the network fee on {since}, and again on {day}."),
        marked("It is due once in 30 days"),
        marked("Please cancel the second charge."),
    ),
    "knock_on": Wording(
        marked("what a wrong balance then cost me", "topic"),
        marked(
            "On {day} your figure for my balance was wrong, and so an order or a renewal went "
            "the other way.[ That cost me another {amount}.]"
        ),
        marked("With the right balance it would not have happened"),
        marked("Please put that right too."),
    ),
}
