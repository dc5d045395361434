"""What novotel's terms leave open: the readings that they allow, and what we assume."""

from domain.registry.description import Reading
from domain.translation import marked

READINGS: dict[str, Reading] = {
    "fee_in_spend": Reading(
        "novotel 4",
        marked("Is the monthly fee part of the spend that is held against the limit?"),
        {
            "no": marked("only charges made so far count"),
            "yes": marked("the whole fee counts from the 1st"),
        },
    ),
    "late_roaming": Reading(
        "novotel 18",
        marked("Is roaming that reached the operator late excused from the limit?"),
        {
            "excused": marked("the operator could not stop it"),
            "over_limit": marked("the limit holds for it too"),
        },
    ),
    "exempt_limit": Reading(
        "novotel 16",
        marked("What happens at the limit named in an exemption?"),
        {
            "notice_only": marked("the subscriber is told"),
            "suspends": marked("the line is suspended", "reading"),
        },
    ),
    "payment_resets_spend": Reading(
        "novotel 17",
        marked("Does the spend start again after a payment that lifts a suspension?"),
        {"yes": marked("it starts again at zero"), "no": marked("it goes on from where it was")},
    ),
    "new_month_lifts_suspension": Reading(
        "novotel 17",
        marked("Does a new month lift a suspension at the limit?"),
        {
            "yes": marked("at its first instant"),
            "no": marked("not until that month's bill is paid"),
        },
    ),
    "level_next_month": Reading(
        "novotel 12",
        marked("Does a higher level that was granted on request outlast the month?"),
        {"kept": marked("it stays"), "reset": marked("a new month goes back to 1_ZL")},
    ),
}

ASSUMPTIONS: dict[str, str] = {}
