"""What may be said besides a cause's own sentences, and the words that go into them."""

from domain.translation import marked

# Each is added when the values hold its name.
CAUSE_REMARKS = {
    "together_with": marked("{share} of it has a second cause: {together_with}."),
    "instead_of": marked(
        "It may stand for the one due on {instead_of}, which the records lack: then only its date "
        "is wrong."
    ),
    "makes_up_for": marked("It may be meant to make up for the bill for {makes_up_for}."),
    "mid_life": marked(
        "It may have been running when the records begin: an opening record can say so."
    ),
    "unlisted": marked(
        "The usage is not listed. Roaming that reached the operator late would not count."
    ),
    "may_be_excess": marked(
        "This falls away if the invoice shows only the usage beyond the minimum, which the "
        "itemised listing would tell."
    ),
    "mistyped": marked("If the number was mistyped, {mistyped} leaves no claim."),
    "records_end": marked("The records end on {records_end}, so later ones may show it."),
    "silent_from": marked(
        "The listing has only paid records, and none between {silent_from} and {silent_to}. If "
        "some are missing there, this may be their cost."
    ),
    "spend_unknown": marked(
        "A price is missing from that spend, so the true one may have justified it."
    ),
    "left_assumed": marked("The records begin in mid-period, so what was left is assumed."),
    "list_price": marked(
        "The record gives no amount, so the listed price of {list_price} is taken."
    ),
    "also_fits": marked("The same amount would result if {also_fits}."),
    "absorbed": marked("The minimum spend would have taken {absorbed} of it anyway."),
    "may_be_absorbed": marked(
        "If the month stays below its minimum spend, the bill is the same either way."
    ),
}
# With one of these remarks, a difference stands only if something that no record shows is so.
PROVISOS = frozenset(CAUSE_REMARKS) - {"together_with", "also_fits", "absorbed"}
ALSO_FITS = {
    "charged_twice": marked("it had been charged twice"),
    "wrong_interval": marked("it had been rounded to another interval"),
    "inside_allowance": marked("the allowance had been ignored"),
}
FREE_ORDERS = {
    "switch": marked(
        "A switch brings a penalty only under a commitment, and only to a lower minimum."
    ),
    "terminate": marked(
        "Leaving brings a penalty only while a commitment with a subsidy or a discount runs."
    ),
    "favourite": marked("The first entry of a Super broj and one change are free."),
    "mton_gift": marked("A gift is paid for by its giver."),
}
OWED_NOTICES = {
    "plan_on": marked("that {item} was switched on"),
    "plan_off": marked("that {item} was switched off"),
    "80_percent": marked("that 80 % of the plan's {item} had been used"),
    "100_percent": marked("that all the plan's {item} had been used"),
    "renewal": marked("ahead of the renewal of {item}"),
    "spend": marked("that the spend had passed {threshold}"),
}
