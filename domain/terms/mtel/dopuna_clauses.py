"""Mtel's Dopuna plans: 23 clauses, and a price list in three parts."""

from domain.terms.shared.clause import APPLIED, MONEY, OUTSIDE, Clause, Text
from domain.translation import marked

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        marked("The text governs how Mtel's prepaid Dopuna users take and use the Dopuna plans."),
        marked("It only names the parties and the subject."),
    ),
    "2": Clause(
        OUTSIDE,
        marked("The plans' price list belongs to the text, and Mtel publishes it."),
        marked("It only says where the prices are. They are built in: see prices 1 to 3."),
    ),
    "3": Clause(
        OUTSIDE,
        marked("Mtel's general terms hold as well."),
        marked("The general terms are not modelled. It is cited for use of a suspended line."),
    ),
    "4": Clause(
        OUTSIDE,
        marked("Where this text and the general terms differ, this text wins."),
        marked("The general terms are not modelled, so no conflict arises."),
    ),
    "5": Clause(
        OUTSIDE,
        marked("Dopuna users may take the plans that the text describes."),
        marked(
            "It only sets the scope. It is cited when an order from other terms is refused on a "
            "Dopuna line."
        ),
    ),
    "6": Clause(
        OUTSIDE,
        marked("Plans S, M, M Net and L are open to every Dopuna user."),
        marked("It sets no condition to check: all three tariffs take these four plans."),
    ),
    "7": Clause(
        MONEY,
        marked(
            "Taking a plan costs its listed price and gives its listed minutes, messages and data."
        ),
        marked(
            "plan_on charges the price and gives the allowances. If the balance is short it is "
            "refused as insufficient_funds."
        ),
        assumptions=("opening_plan", "opening_end"),
    ),
    "8": Clause(
        MONEY,
        marked(
            "A plan's minutes are for calls to Mtel's mobile and fixed networks, its SMS for any "
            "network in BiH, and its data for use on Mtel's network."
        ),
        marked(
            "Calls to mtel and mtel-fixed draw on the minutes, the favourite number too if it is "
            "Mtel's. SMS within BiH draw on the messages. MMS draw on nothing."
        ),
        assumptions=("network_by_prefix", "state_at_start"),
    ),
    "9": Clause(
        MONEY,
        marked(
            "Once an allowance is used up, further use until the plan ends is paid at the listed "
            "prices of the line's tariff."
        ),
        marked(
            "A record that outlasts an allowance is split, and the rest is priced by part 2 of the "
            "price list."
        ),
        readings=("after_plan_data",),
    ),
    "10": Clause(
        MONEY,
        marked("With M Net, Facebook and Instagram are unlimited, beside the 4 GB."),
        marked(
            "At home, data marked facebook or instagram costs nothing and draws on nothing while M "
            "Net runs."
        ),
    ),
    "11": Clause(
        MONEY,
        marked(
            "Plans S, M, M Net and L last 30 days. What is left is then lost, and a plan that was"
            " not switched off renews if the balance covers it. Renewals go on until the "
            "subscription ends."
        ),
        marked(
            "At the plan's end the allowances are forfeited, and the plan is charged and given "
            "again or lapses."
        ),
        readings=("plan_expiry",),
        assumptions=("opening_unknown",),
    ),
    "12": Clause(
        MONEY,
        marked("The XY plan is only for the XYnet tariff."),
        marked(
            "On another tariff it is refused as not_eligible. A switch of tariff leaves a running "
            "plan as it is."
        ),
    ),
    "13": Clause(
        MONEY,
        marked("Taking the XY plan costs its listed price and gives its listed data."),
        marked("plan_on charges the price and gives the data."),
    ),
    "14": Clause(
        OUTSIDE,
        marked("The XY plan's data is for Mtel's own network, at a stated top speed."),
        marked(
            "Records show no speeds. That no allowance works in roaming is applied under prices 1."
        ),
    ),
    "15": Clause(
        MONEY,
        marked(
            "The XY plan lasts 7 days. What is left is then lost, and it renews if it was not "
            "switched off and the balance covers it."
        ),
        marked("As clause 11, every 7 days."),
        readings=("plan_expiry",),
    ),
    "16": Clause(
        MONEY,
        marked(
            "If the balance is short, the plan does not renew and use is paid at the tariff's "
            "prices. A sufficient top-up renews it, unless it was switched off meanwhile."
        ),
        marked(
            "The plan lapses and waits. The top-up that covers it renews it, and its days start "
            "then."
        ),
        readings=("renewing_topup",),
        assumptions=("no_plan_prices",),
    ),
    "17": Clause(
        MONEY,
        marked(
            "A line has one plan at a time. Switching it off takes effect at once and loses what "
            "is left; use is then paid at the tariff's prices."
        ),
        marked(
            "A second plan is refused as plan_active. plan_off forfeits the allowances with no "
            "refund, and with no such plan is refused as no_plan."
        ),
        assumptions=("no_plan_prices",),
    ),
    "18": Clause(
        APPLIED,
        marked(
            "Mtel sends an SMS when a plan is switched on or off, at 80 % and 100 % of each "
            "allowance, and before a renewal, naming any top-up needed."
        ),
        marked(
            "Each notice owed is listed. The renewal's is put 24 hours ahead, though any earlier "
            "time satisfies the text."
        ),
    ),
    "19": Clause(
        MONEY,
        marked(
            "Internet options are used after the plan's data and have their own days. When an "
            "option is used up, Standardica pays for data, and the other two tariffs have none "
            "until they buy another."
        ),
        marked(
            "Data draws on the plan, then on the option that expires first. Beyond them "
            "Standardica pays by the KB; on the others it costs nothing and is the finding "
            "barred_usage."
        ),
        assumptions=("option_days", "option_contents"),
        readings=("after_option_data",),
    ),
    "20": Clause(
        OUTSIDE,
        marked("Top speeds depend on the device, the coverage and the network's load."),
        marked("Records show no speeds."),
    ),
    "21": Clause(
        OUTSIDE,
        marked("Mtel does not answer for slowness caused by the sites visited."),
        marked("Records show no speeds."),
    ),
    "22": Clause(
        OUTSIDE,
        marked("Mtel keeps service quality within what the law and its licences require."),
        marked("Records show nothing of quality."),
    ),
    "23": Clause(
        OUTSIDE,
        marked("Mtel may change the text."),
        marked("One version is modelled. New figures go in a dated price list."),
    ),
    "prices 1": Clause(
        MONEY,
        marked(
            "The five plans' minutes, messages, data, days and prices. The allowances work only on "
            "Mtel's own network."
        ),
        marked("The figures are in the built-in price list. Roaming draws on no allowance."),
    ),
    "prices 2": Clause(
        MONEY,
        marked(
            "Each tariff's prices beyond a plan's allowances, with calls rounded up to whole "
            "minutes and data to 1 KB. Once a plan's data is gone, data goes on without limit at "
            "128 kb/s. Other foreign calls and roaming follow Mtel's main price list."
        ),
        marked(
            "Usage that no allowance covers is charged at these prices. Slowed data is free, with "
            "one throttle a period. Other foreign calls and roaming need a price list of your own."
        ),
        readings=("after_plan_data",),
        assumptions=("no_plan_prices",),
    ),
    "prices 3": Clause(
        MONEY,
        marked(
            "Plans are switched on and off by menu, app or website, or by a USSD code for each "
            "plan."
        ),
        marked(
            "A plan's own code counts as plan_on or plan_off. Any other code, such as the menu's, "
            "changes nothing."
        ),
    ),
}

TEXT = Text("Mtel", "Dopuna plans (prepaid)", None, _CLAUSES)
