"""What things are called: charges, notices, reasons, networks, and what a figure rests on."""

from domain.translation import marked

# As headings on a bill, in the order of a bill.
CHARGE_KINDS = {
    "fee": marked("Monthly fee"),
    "plan": marked("Plans"),
    "call": marked("Calls"),
    "sms": marked("SMS"),
    "mms": marked("MMS"),
    "data": marked("Data"),
    "option": marked("Options"),
    "favourite": marked("Changes of the Super broj"),
    "melody": marked("mTON melodies"),
    "mton_fee": marked("mTON monthly fee"),
    "other": marked("Other charges"),
    "minimum": marked("Shortfall to the minimum spend"),
    "discount": marked("Discount"),
    "instalment": marked("Instalments"),
    "penalty": marked("Penalty for leaving early"),
    "rounding": marked("Rounding"),
}

CHARGE_ITEMS = {
    "vas": marked("value-added service", "other charge"),
    "download": marked("download", "other charge"),
    "activation": marked("activation", "other charge"),
    "interest": marked("interest", "other charge"),
    "fee": marked("fee", "other charge"),
    "penalty": marked("the operator's figure for the penalty", "other charge"),
}

NOTICES = {
    "plan_on": marked("plan switched on", "notice"),
    "plan_off": marked("plan switched off", "notice"),
    "80_percent": marked("80 % used", "notice"),
    "100_percent": marked("all used", "notice"),
    "renewal": marked("renewal ahead", "notice"),
    "spend": marked("spend", "notice"),
}

REASONS = {
    "request": marked("on request", "suspended"),
    "limit": marked("at the limit", "suspended"),
    "debt": marked("for debt", "suspended"),
}

UNITS = {
    "minutes": marked("minutes", "allowance"),
    "sms": marked("SMS", "allowance"),
    "data": marked("data", "allowance"),
}

NETWORKS = {
    "mtel": marked("Mtel's mobile network", "destination"),
    "mtel-fixed": marked("Mtel's fixed network", "destination"),
    "eronet": marked("HT Eronet's mobile network", "destination"),
    "bh": marked("BH Telecom's mobile network", "destination"),
    "novotel": marked("novotel's network", "destination"),
    "fixed": marked("a fixed network in BiH", "destination"),
    "voicemail": marked("voicemail", "destination"),
    "group": marked("a number in the group", "destination"),
    "premium": marked("a premium number", "destination"),
    "abroad": marked("abroad", "destination"),
    "free": marked("a free number", "destination"),
    "unknown": marked("not known", "destination"),
}

BASES = {
    "published": marked("the published terms and prices"),
    "stated": marked("an amount in the line's own records"),
    "price_list": marked("a price list that was supplied"),
    "assumed": marked("an assumption"),
    "inferred": marked("the operator's usual price, inferred from its own charges"),
    "example": marked("example prices, which are made up"),
    "charged": marked("the operator's own figure, for want of a price"),
    "unknown": marked("a price that is not known"),
}
