"""Mtel's Dopuna plans: 23 clauses, and a price list in three parts."""

from domain.terms.shared.clause import APPLIED, MONEY, OUTSIDE, Clause, Text

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        "The text governs how Mtel's prepaid Dopuna users take and use the Dopuna plans.",
        "Tekst određuje kako Mtelovi prepaid korisnici uzimaju i koriste Dopuna planove.",
        "It only names the parties and the subject.",
    ),
    "2": Clause(
        OUTSIDE,
        "The plans' price list belongs to the text, and Mtel publishes it.",
        "Cjenovnik planova je dio teksta i Mtel ga javno objavljuje.",
        "It only says where the prices are. They are built in: see prices 1 to 3.",
    ),
    "3": Clause(
        OUTSIDE,
        "Mtel's general terms hold as well.",
        "Uz ovaj tekst važe i Mtelovi opšti uslovi.",
        "The general terms are not modelled. It is cited for use of a suspended line.",
    ),
    "4": Clause(
        OUTSIDE,
        "Where this text and the general terms differ, this text wins.",
        "Kad se ovaj tekst i opšti uslovi razlikuju, prednost ima ovaj tekst.",
        "The general terms are not modelled, so no conflict arises.",
    ),
    "5": Clause(
        OUTSIDE,
        "Dopuna users may take the plans that the text describes.",
        "Korisnici Dopune mogu uzeti planove opisane u tekstu.",
        "It only sets the scope. It is cited when an order from other terms is refused on a "
        "Dopuna line.",
    ),
    "6": Clause(
        OUTSIDE,
        "Plans S, M, M Net and L are open to every Dopuna user.",
        "Planovi S, M, M Net i L otvoreni su svakom korisniku Dopune.",
        "It sets no condition to check: all three tariffs take these four plans.",
    ),
    "7": Clause(
        MONEY,
        "Taking a plan costs its listed price and gives its listed minutes, messages and data.",
        "Plan se plaća po cjenovniku i donosi navedene minute, poruke i internet.",
        "plan_on charges the price and gives the allowances. If the balance is short it is "
        "refused as insufficient_funds.",
        assumptions=("opening_plan",),
    ),
    "8": Clause(
        MONEY,
        "A plan's minutes are for calls to Mtel's mobile and fixed networks, its SMS for any "
        "network in BiH, and its data for use on Mtel's network.",
        "Minute iz plana važe prema Mtelovoj mobilnoj i fiksnoj mreži, SMS prema svim mrežama u "
        "BiH, a internet samo u Mtelovoj mreži.",
        "Calls to mtel and mtel-fixed draw on the minutes, the favourite number too if it is "
        "Mtel's. SMS within BiH draw on the messages. MMS draw on nothing.",
    ),
    "9": Clause(
        MONEY,
        "Once an allowance is used up, further use until the plan ends is paid at the listed "
        "prices of the line's tariff.",
        "Kad se bonus potroši, ostatak do isteka plana plaća se po cijenama za tarifni model "
        "linije.",
        "A record that outlasts an allowance is split, and the rest is priced by part 2 of the "
        "price list.",
        readings=("after_plan_data",),
    ),
    "10": Clause(
        MONEY,
        "With M Net, Facebook and Instagram are unlimited, beside the 4 GB.",
        "Uz M Net su Facebook i Instagram neograničeni, pored 4 GB.",
        "At home, data marked facebook or instagram costs nothing and draws on nothing while M "
        "Net runs.",
    ),
    "11": Clause(
        MONEY,
        "Plans S, M, M Net and L last 30 days. What is left is then lost, and a plan that was "
        "not switched off renews if the balance covers it.",
        "Planovi S, M, M Net i L traju 30 dana; ostatak tada propada, a plan koji nije isključen "
        "obnavlja se ako na računu ima dovoljno.",
        "At the plan's end the allowances are forfeited, and the plan is charged and given again "
        "or lapses.",
        readings=("plan_expiry",),
        assumptions=("opening_unknown",),
    ),
    "12": Clause(
        MONEY,
        "The XY plan is only for the XYnet tariff.",
        "XY plan mogu uzeti samo linije na tarifnom modelu XYnet.",
        "On another tariff it is refused as not_eligible. A switch of tariff leaves a running "
        "plan as it is.",
    ),
    "13": Clause(
        MONEY,
        "Taking the XY plan costs its listed price and gives its listed data.",
        "XY plan se plaća po cjenovniku i donosi navedenu količinu interneta.",
        "plan_on charges the price and gives the data.",
    ),
    "14": Clause(
        OUTSIDE,
        "The XY plan's data is for Mtel's own network, at a stated top speed.",
        "Internet iz XY plana važi samo u Mtelovoj mreži, uz navedenu najveću brzinu.",
        "Records show no speeds. That no allowance works in roaming is applied under prices 1.",
    ),
    "15": Clause(
        MONEY,
        "The XY plan lasts 7 days. What is left is then lost, and it renews if it was not "
        "switched off and the balance covers it.",
        "XY plan traje 7 dana; ostatak tada propada, a plan se obnavlja ako nije isključen i ako "
        "na računu ima dovoljno.",
        "As clause 11, every 7 days.",
        readings=("plan_expiry",),
    ),
    "16": Clause(
        MONEY,
        "If the balance is short, the plan does not renew and use is paid at the tariff's "
        "prices. A sufficient top-up renews it, unless it was switched off meanwhile.",
        "Bez dovoljno novca plan se ne obnavlja i plaća se po tarifnom modelu; dovoljna dopuna "
        "ga obnavlja, osim ako je u međuvremenu isključen.",
        "The plan lapses and waits. The top-up that covers it renews it, and its days start then.",
        readings=("renewing_topup",),
        assumptions=("no_plan_prices",),
    ),
    "17": Clause(
        MONEY,
        "A line has one plan at a time. Switching it off takes effect at once and loses what is "
        "left; use is then paid at the tariff's prices.",
        "Linija ima samo jedan plan; isključenje važi odmah, ostatak propada i dalje se plaća po "
        "tarifnom modelu.",
        "A second plan is refused as plan_active. plan_off forfeits the allowances with no "
        "refund, and with no such plan is refused as no_plan.",
        assumptions=("no_plan_prices",),
    ),
    "18": Clause(
        APPLIED,
        "Mtel sends an SMS when a plan is switched on or off, at 80 % and 100 % of each "
        "allowance, and before a renewal, naming any top-up needed.",
        "Mtel šalje SMS pri uključenju i isključenju plana, na 80 % i 100 % svakog bonusa i "
        "prije obnove, uz iznos dopune ako je potrebna.",
        "Each notice owed is listed. The renewal's is put 24 hours ahead, though any earlier "
        "time satisfies the text.",
    ),
    "19": Clause(
        MONEY,
        "Internet options are used after the plan's data and have their own days. When an option "
        "is used up, Standardica pays for data, and the other two tariffs have none until they "
        "buy another.",
        "Internet opcije troše se poslije interneta iz plana i imaju svoj rok; poslije njih "
        "Standardica plaća internet, a druga dva modela ga nemaju bez nove opcije.",
        "Data draws on the plan, then on the option that expires first. Beyond them Standardica "
        "pays by the KB; on the others it costs nothing and is the finding barred_usage.",
        assumptions=("option_days", "option_contents"),
    ),
    "20": Clause(
        OUTSIDE,
        "Top speeds depend on the device, the coverage and the network's load.",
        "Najveća brzina zavisi od uređaja, pokrivenosti i opterećenja mreže.",
        "Records show no speeds.",
    ),
    "21": Clause(
        OUTSIDE,
        "Mtel does not answer for slowness caused by the sites visited.",
        "Mtel ne odgovara za sporost koju uzrokuju posjećene stranice.",
        "Records show no speeds.",
    ),
    "22": Clause(
        OUTSIDE,
        "Mtel keeps service quality within what the law and its licences require.",
        "Mtel drži kvalitet usluge u granicama koje traže propisi i dozvole.",
        "Records show nothing of quality.",
    ),
    "23": Clause(
        OUTSIDE,
        "Mtel may change the text.",
        "Mtel smije mijenjati ovaj tekst.",
        "One version is modelled. New figures go in a dated price list.",
    ),
    "prices 1": Clause(
        MONEY,
        "The five plans' minutes, messages, data, days and prices. The allowances work only on "
        "Mtel's own network.",
        "Minute, poruke, internet, trajanje i cijene pet planova; bonusi važe samo u Mtelovoj "
        "mreži.",
        "The figures are in the built-in price list. Roaming draws on no allowance.",
    ),
    "prices 2": Clause(
        MONEY,
        "Each tariff's prices beyond a plan's allowances, with calls rounded up to whole minutes "
        "and data to 1 KB. Once a plan's data is gone, data goes on without limit at 128 kb/s. "
        "Other foreign calls and roaming follow Mtel's main price list.",
        "Cijene izvan bonusa za svaki tarifni model, uz obračun po započetoj minuti i po 1 KB; "
        "kad se internet iz plana potroši, nastavlja se neograničeno na 128 kb/s.",
        "Usage that no allowance covers is charged at these prices. Slowed data is free, with "
        "one throttle a period. Other foreign calls and roaming need a price list of your own.",
        readings=("after_plan_data",),
        assumptions=("no_plan_prices",),
    ),
    "prices 3": Clause(
        MONEY,
        "Plans are switched on and off by menu, app or website, or by a USSD code for each plan.",
        "Planovi se uključuju i isključuju kroz meni, aplikaciju ili web, ili USSD kodom "
        "pojedinog plana.",
        "A plan's own code counts as plan_on or plan_off. Any other code, such as the menu's, "
        "changes nothing.",
    ),
}

TEXT = Text("Mtel", "Dopuna plans (prepaid)", None, _CLAUSES)
