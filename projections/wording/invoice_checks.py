"""What each item of an invoice is taken for, and what each check of it came to, in words."""

from collections.abc import Mapping
from decimal import Decimal

from domain.translation import marked
from projections.columns import Value
from projections.wording.language import Language

_ITEMS = {
    "call": marked("calls", "invoice item"),
    "sms": marked("SMS", "invoice item"),
    "mms": marked("MMS", "invoice item"),
    "data": marked("data", "invoice item"),
    "roaming": marked("roaming", "invoice item"),
    "international": marked("calls and messages abroad", "invoice item"),
    "usage": marked("usage of any kind", "invoice item"),
    "premium": marked("value-added services", "invoice item"),
    "option": marked("option", "invoice item"),
    "fee": marked("fee", "invoice item"),
    "minimum": marked("minimum spend", "invoice item"),
    "included": marked("covered by the minimum", "invoice item"),
    "discount": marked("discount", "invoice item"),
    "instalment": marked("instalment", "invoice item"),
    "penalty": marked("penalty for leaving", "invoice item"),
    "interest": marked("interest", "invoice item"),
    "other": marked("not understood", "invoice item"),
}
# By a check's kind and how it came out.
_CHECKS = {
    "sum:items": marked("The items add up to the total."),
    "sum:vat": marked("The items and the VAT add up to the total."),
    "sum:wrong": marked("The items and the VAT do not add up to the total."),
    "sum:misread": marked("The invoice may have been misread, so nothing on it is called wrong."),
    "tariff:unknown": marked(
        "The tariff is not named or not known, so its terms were not applied. Give it with "
        "--tariff."
    ),
    "usage:unlisted": marked("Usage of {amount} is taken as it stands, since no record lists it."),
    "usage:unpriced": marked(
        "Usage of {amount} is taken as it stands, since its records have no prices."
    ),
    "usage:partly_listed": marked("{amount} of the usage is not in the records, which have gaps."),
    "usage:listed": marked("Usage of {amount} is no more than its records add up to."),
    "usage:wrong": marked("The usage is more than its records add up to."),
    "minimum:listed": marked(
        "The minimum spend is {minimum}, and {counted} of spend was rightly counted toward it."
    ),
    "minimum:inferred": marked(
        "The invoice's own minimum spend is {minimum}, and {counted} of spend was rightly counted "
        "toward it."
    ),
    "minimum:unknown": marked("The invoice does not show how large the minimum spend is."),
    "minimum:doubtful": marked(
        'The minimum spend is right only if "{label}" is rightly left out of it or taken off it.'
    ),
    "minimum:as_fee": marked(
        "The monthly fee looks like the minimum spend. It is right only if the usage shown is "
        "what the minimum did not cover."
    ),
    "minimum:unsure": marked("It is not clear which of the items count toward the minimum spend."),
    "minimum:favourite": marked(
        "The minimum spend is right only if some calls were to the favourite number."
    ),
    "minimum:wrong": marked("The minimum spend is not charged as the terms say."),
    "fee:listed": marked("The monthly fee of {amount} is within the price list."),
    "fee:unknown": marked("The monthly fee of {amount} is the invoice's own."),
    "fee:wrong": marked("The monthly fee is more than is due."),
    "option:wrong": marked("An option that was switched off is charged."),
    "discount:contract": marked("The contract's discount of {amount} was given."),
    "discount:wrong": marked("The contract's discount was not given in full."),
    "instalment:contract": marked("The instalments of {amount} are within the contract."),
    "instalment:unknown": marked("The instalments of {amount} are taken as they stand."),
    "instalment:wrong": marked("The instalments are more than the contract gives."),
    "penalty:contract": marked("The penalty of {amount} is within the contract."),
    "penalty:ceiling": marked(
        "The penalty of {amount} is within its ceiling of {most}, but less may be due."
    ),
    "penalty:no_ceiling": marked(
        "The penalty of {amount} has no known ceiling, since the minimum spend is not known."
    ),
    "penalty:no_terms": marked("The terms at hand say nothing of the penalty of {amount}."),
    "penalty:wrong": marked("The penalty is above the most that leaving can cost."),
    "limit:within": marked("The spend of {amount} is within the limit."),
    "limit:above": marked("The spend is above the limit."),
    "other:unknown": marked(
        'An item[ "{label}"] of {amount} was not understood, and accuses nobody. --words can '
        "teach it."
    ),
}


def item_name(item: str, words: Language) -> str:
    return words.term(_ITEMS, item)


def check_in_words(kind: str, how: str, values: Mapping[str, Value], words: Language) -> str:
    said = {k: words.money(v) if isinstance(v, Decimal) else v for k, v in values.items()}
    return words.say(_CHECKS[f"{kind}:{how}"], **said)
