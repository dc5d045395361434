"""The sentences that explain each cause of a difference, and each ground to contest."""

from domain.translation import marked

_UNDER_HIGHER_LIMITS = (
    marked("[If the limit had been raised to {second_limit}, the excess is {above_second}.]"),
    marked("[At {third_limit} it is {above_third}.]"),
)
_PRORATED = marked("The whole {whole} of {tariff} was used, where the days give {prorated}.")
_FREE = "{free}"
_HINTS = (
    marked("[It equals a charge of {first} ({charge}), which may have been taken twice.]"),
    marked(
        "[It equals the network fee of {network_fee}, which prepaid lines pay every 30 days. Ask "
        "the operator whether it was that.]"
    ),
    marked("[It equals what was paid in on {paid}.]"),
    marked(
        "[It equals roaming of {used}, which arrived on {received} and belongs on a later bill.]"
    ),
)
_KNOCK_ON = marked(
    "It turned an order or a renewal the other way"
    "[: the operator's balance was {by_operator} and not {by_terms}]. "
    "Later figures are held against what the operator then did."
)
_NET_COST = marked(
    "For those renewals, and the usage that turns on their dates, the line has paid {paid_in_all} "
    "where the terms give {due_in_all}."
)
_REFUSED = marked(
    "The terms refuse this order[ ({item})]: {refusal}. A refused order costs nothing."
)


# By kind. A name after a colon is a variant of it. Several messages are said one after another.
DETAILS: dict[str, str | tuple[str, ...]] = {
    "inside_allowance": marked(
        "{covered} of this came under {allowance}, with {left} left at the time."
        "[ The operator's records lack the renewal of {follows}.]"
    ),
    "inside_allowance:free": _FREE,
    "wrong_interval": marked("{units} was charged as {charged_units}."),
    "wrong_interval:call": marked(
        "A call of {duration} was charged as {charged_units}[ ({charged_interval})], "
        "where {interval} makes it {units}."
    ),
    "wrong_interval:by_second": marked(
        "A call of {duration} was charged by the second, where {interval} makes it {units}."
    ),
    "wrong_price": marked(
        "The operator's figure comes to {charged_price}[ for {item}], where the price is {price}."
    ),
    "charged_twice": marked("{each} was due once, and was taken twice."),
    "charged_twice:charge": marked(
        "No record explains {each}, which is exactly a charge of {first} ({charge})."
    ),
    "charged_twice:item": marked("{item} was already renewed on {first}."),
    "renewed_after_deactivation": marked("{item} was switched off on {since}."),
    "renewed_after_deactivation:terminated": marked(
        "{item} ended with the subscription on {since}."
    ),
    "renewal_not_due": marked(
        "{item} was last paid for on {since}, and no renewal falls within a day of this one."
    ),
    "renewal_not_due:lapsed": marked("{item} lapsed on {since} for want of funds."),
    "renewal_not_due:never": marked("The records show no order[ of {item}] that this could renew."),
    "wrong_period": (
        marked(
            "Since {first} the operator has renewed {item} after about {charged_days} days, where "
            "the terms give a month."
        ),
        _NET_COST,
    ),
    "wrong_period:days": (
        marked(
            "Since {first} the operator has renewed {item} after {charged_days} days, where the "
            "terms give {days}."
        ),
        _NET_COST,
    ),
    "wrong_period:shifted": (
        marked("Since {first} the operator has renewed {item} on other days than the terms give."),
        _NET_COST,
    ),
    "renewal_missing": marked(
        "{item} was due to renew, and the operator's records show no renewal."
    ),
    "allowance_not_due": marked(
        "The operator renewed {item} on {follows}, and so charged nothing for this."
    ),
    "minimum_not_prorated": _PRORATED,
    "fee_not_prorated": _PRORATED,
    "minimum_on_top": marked(
        "{counted} of spend counts toward the minimum, and was not taken off it."
    ),
    "outside_minimum": marked(
        'The terms count "{left_out}" ({amount}) toward the minimum spend of {minimum}, and the '
        "invoice charges it on top."
    ),
    "wrong_minimum": marked("The minimum is {minimum}, and {counted} of spend counts toward it."),
    "wrong_fee": marked("The monthly fee of {tariff} is {whole}."),
    "wrong_instalment": marked("The contract gives {due} for this bill."),
    "penalty_above_ceiling": marked(
        "It cannot be more than the remaining minimums: {minimums}[ of {minimum}], or {most}."
    ),
    "penalty_above_ceiling:subsidy": marked("It cannot be more than the subsidy of {subsidy}."),
    "penalty_above_ceiling:none": marked(
        "The records show no running contract with a subsidy or a discount."
    ),
    "beyond_listing": marked("The invoice charges more for it than the listed records add up to."),
    "invoice_sum": marked(
        "With VAT, its items add up to {items} and not to {total}. Check that every row on the "
        "paper is among the items that were read."
    ),
    "invoice_vat": marked("The VAT on {sum} is {due}, and the invoice charges {vat}."),
    "invoice_total": marked("The sum of {sum} and the VAT of {vat} do not make that total."),
    "discount_missing": marked("The commitment takes {discount} off this bill."),
    "greater_penalty": marked(
        "Only the lesser of the subsidy ({subsidy}) and the remaining minimums ({remaining}) "
        "is due."
    ),
    "greater_penalty:at_most": marked(
        "The penalty cannot be more than the subsidy ({subsidy}). The remaining minimums are not "
        "known: if they are less, so is what is due."
    ),
    "refused_order": _REFUSED,
    "refused_order:insufficient_funds": (
        _REFUSED,
        marked("This falls away if a top-up is missing from the records."),
    ),
    "not_chargeable": marked(
        "Neither the terms nor the price lists at hand set a charge for this."
    ),
    "not_chargeable:free": _FREE,
    "no_service": marked("The subscription had not begun."),
    "no_service:terminated": marked("The subscription had ended."),
    "not_charged": marked("The operator took nothing for it."),
    "not_charged:charge": marked(
        "It equals a charge of {first} ({charge}), which seems not to have been taken."
    ),
    "money_gone": (
        marked("It left the balance after {since}, and nothing explains it."),
        *_HINTS,
    ),
    "money_gone:period": (
        marked("The bill for {period} is more than its records add up to."),
        *_HINTS,
    ),
    "money_gained": marked(
        "The balance gained it after {since}. A top-up or a refund may be missing."
    ),
    "money_gained:period": marked("The bill for {period} is less than its records add up to."),
    "above_range": marked(
        "The records do not say what was left of the allowance, and it is more than the full price "
        "with none."
    ),
    "above_range:unknown_subsidy": marked(
        "Whatever the contract gave, a penalty cannot be more than its remaining minimums."
    ),
    "wrong_penalty": marked("With a discount, the penalty is the remaining minimums."),
    "wrong_penalty:subsidy": marked(
        "Only the lesser of the subsidy ({subsidy}) and the remaining minimums ({remaining}) "
        "is due."
    ),
    "upheld": marked(
        "The operator granted this in its answer[ to complaint {complaint}]: {point}."
    ),
    "unexplained": marked("No other price or interval that was tried gives the operator's figure."),
    "over_limit": (
        marked(
            "The month's spend came to {spend}, past the {limit} at which the line should have "
            "been stopped."
        ),
        *_UNDER_HIGHER_LIMITS,
    ),
    "over_limit:invoiced": (
        marked(
            "The invoice for {period} has a spend of {spend}, past the {limit} at which the line "
            "should have been stopped."
        ),
        *_UNDER_HIGHER_LIMITS,
        marked(
            "[{roaming} of the spend is roaming. The terms excuse roaming whose records reached "
            "the operator late, so ask when each arrived.]"
        ),
    ),
    "barred_usage": marked("The line was suspended, so this usage should not have been possible."),
    "wrongful_suspension": marked("No limit applied to the line."),
    "wrongful_suspension:limit": marked("The spend was {spend} and the limit {limit}."),
    "late_answer": marked("A higher limit was asked for on {asked}, more than 24 hours before."),
    "missing_notice": marked("The records show no notice {notice}."),
    "listed_twice": marked(
        "It equals {first} to the second, under another id. If they are one record, void this one."
    ),
    "listed_twice:overlaps": marked(
        "It overlaps {first}, a call with the same number, and a phone cannot make both. "
        "If they are one call, it may have been charged twice."
    ),
    "no_answer": marked(
        "A higher limit was asked for on {asked}, and the records show no answer within 24 hours."
    ),
    "late_reactivation": marked("The line was due back on {due}, more than 24 hours earlier."),
    "above_home_price": marked(
        "It cost {price}, and would cost {at_home} at home. Since 1 July 2021 the Western Balkans "
        "roaming agreement gives home prices in Serbia, Montenegro, North Macedonia and Albania "
        "(source: Mtel's published questions and answers). A fair-use surcharge may apply, and an "
        "allowance may have covered the rest."
    ),
    "exit_after_rise": marked(
        "The tariff's prices rose on {rose}. By the regulator's Pravilo 97/2024 (Službeni glasnik "
        "BiH 3/25, as the regulator summed it up for the press), a subscriber may then leave free "
        "of charge. We assume that this right lasts 30 days."
    ),
    "missed_renewal": marked(
        "{item} was due to renew, and the balance covered it, but the operator did not renew it. "
        "It would have cost {plan_cost}[, and usage that it would have covered cost {usage_cost}]. "
        "Later figures are held against what the operator then did."
    ),
    "network_fee_twice": marked(
        "The network fee is taken every 30 days, and the last was on {since} (source: BH Telecom's "
        "notice to its customers, as the press printed it)."
    ),
    "knock_on": (
        _KNOCK_ON,
        marked("In all, that cost the line {net} more than the terms."),
    ),
    "knock_on:saving": (
        _KNOCK_ON,
        marked("In all, that cost the line {net} less than the terms."),
    ),
}
