"""BH Telecom's mTON ringback tones: 17 articles."""

from domain.terms.shared.clause import APPLIED, MONEY, OUTSIDE, Clause, Text
from domain.translation import marked

_CLAUSES = {
    "1": Clause(
        OUTSIDE,
        marked(
            "The text governs mTON. For everything else BH Telecom's general terms and price list "
            "hold."
        ),
        marked(
            "It only sets the scope. It is cited for the line's ordinary usage and bills, which "
            "follow your price list."
        ),
        assumptions=("interval", "option_days"),
    ),
    "2": Clause(
        APPLIED,
        marked(
            "A user is either subscribed, or unsubscribed with an accepted gift. When a "
            "subscriber's last melody expires, a default one plays."
        ),
        marked(
            "A caller hears the valid melody assigned to them, else the base set, else, on a "
            "subscribed line, the default."
        ),
    ),
    "3": Clause(
        OUTSIDE,
        marked(
            "Any BH Mobile user can browse, buy and assign melodies, by portal, SMS or voice menu."
        ),
        marked(
            "It only describes the service. It is cited when a command comes from another "
            "operator's line."
        ),
    ),
    "4": Clause(
        MONEY,
        marked(
            "Buying a melody subscribes the line, and costs the melody and a monthly fee. The fee"
            " recurs on the same date, or the next day if the month lacks it. If it cannot be "
            "collected for 30 days, the service ends."
        ),
        marked(
            "Charges both, and each later fee, counted from the day of subscribing. A prepaid "
            "line that cannot afford the whole command is refused as insufficient_funds."
        ),
        assumptions=("funds_unknown", "opening_album"),
        readings=("grace_end",),
    ),
    "5": Clause(
        MONEY,
        marked(
            "The user can leave by SMS or portal. A prepaid line that is short keeps the service "
            "for 30 days, and a top-up in that time pays the fee. Melodies are kept until they "
            "expire."
        ),
        marked(
            "Leaving refunds nothing. An unpaid fee is taken once the balance covers it, and the "
            "dates do not move. After 30 days nothing is owed."
        ),
        assumptions=("leaving_cancels_fee",),
    ),
    "6": Clause(
        MONEY,
        marked(
            "Commands go by SMS to 061 11 34, by portal or by voice menu. A bought melody joins "
            "the base set, which plays at random, or goes to one caller. Other commands join, "
            "leave, assign and clear."
        ),
        marked(
            "Reads every command, in any letter case. Joining twice is refused as "
            "already_subscribed, and assigning a melody that is not valid as not_in_album."
        ),
        assumptions=("base_melody",),
    ),
    "7": Clause(
        MONEY,
        marked(
            "An active BH Mobile user with enough funds can give a melody to another BH Mobile "
            "user."
        ),
        marked(
            "A gift is refused as not_eligible to another network, suspended from a suspended "
            "line, or insufficient_funds."
        ),
    ),
    "8": Clause(
        MONEY,
        marked(
            "A gift is ordered with POKLON, the code and the number, or by portal or voice menu."
        ),
        marked("Reads the command, with or without spaces in the number."),
    ),
    "9": Clause(
        MONEY,
        marked("The giver pays for the melody, whether or not it is accepted."),
        marked(
            "Charges the giver, and does not subscribe them. Acceptance is a fact on the "
            "receiver's own line."
        ),
    ),
    "10": Clause(
        MONEY,
        marked("A melody that is still valid can be renewed for less than it first cost."),
        marked(
            "Renewing or buying a valid melody costs the renewal price. An expired one costs the "
            "full price."
        ),
    ),
    "11": Clause(
        MONEY,
        marked("A renewal is ordered with OBNOVI and the code, or on the portal."),
        marked("Reads the command. A melody never held is refused as not_in_album."),
    ),
    "12": Clause(
        MONEY,
        marked("Renewing a gift subscribes a line that was not subscribed, and adds 6 months."),
        marked("Charges the renewal and the monthly fee."),
    ),
    "13": Clause(
        MONEY,
        marked(
            "A melody is valid for 6 months, and a renewal adds 6 more. A gift to a line that is "
            "not subscribed is valid for 1 month."
        ),
        marked("Keeps each melody's end. A gift never shortens one that is already held."),
    ),
    "14": Clause(
        APPLIED,
        marked(
            "Valid melodies play again if the user rejoins. After more than 12 months away, BH "
            "Telecom may remove an album that still holds one."
        ),
        marked(
            "Melodies keep their dates while the service is off. After 12 months such an album is "
            "noted as album_removable."
        ),
    ),
    "15": Clause(
        APPLIED,
        marked("STASVIRA and a number asks which melody that number plays for the sender."),
        marked("The command changes nothing. tefter plays answers the question."),
    ),
    "16": Clause(
        MONEY,
        marked(
            "BH Telecom does not answer for a wrong number, a mistyped keyword, or a melody that "
            "is disliked afterwards."
        ),
        marked(
            "A text that is no command is refused as unknown_command. If the operator charged for "
            "it, this article leaves no claim."
        ),
        assumptions=("unknown_melody",),
    ),
    "17": Clause(
        OUTSIDE,
        marked(
            "Where the text is published, when it takes effect, and that BH Telecom may change it."
        ),
        marked("One version is modelled, and it gives no date."),
    ),
}

TEXT = Text("BH Telecom", "mTON ringback tones (prepaid and postpaid)", None, _CLAUSES)
