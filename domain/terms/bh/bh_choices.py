"""What mTON's terms leave open: the readings that they allow, and what we assume."""

from domain.registry.description import Reading
from domain.translation import marked

READINGS: dict[str, Reading] = {
    "grace_end": Reading(
        "mton 4",
        marked("When do the 30 days for paying a fee end?"),
        {
            "same_time": marked("at the time of day that the fee fell due"),
            "end_of_day": marked("at midnight after the 30th day"),
        },
    ),
}

ASSUMPTIONS: dict[str, str] = {
    "opening_album": marked(
        "When the records begin the album is empty, and mTON is off unless they say otherwise."
    ),
    "leaving_cancels_fee": marked("Leaving mTON while a fee is unpaid cancels that fee."),
    "funds_unknown": marked("With a price unknown, the line is taken to afford it."),
    "unknown_melody": marked(
        "A code that the price list does not name is refused, and costs nothing."
    ),
    "base_melody": marked(
        "POSTAVI with OSNOVNA makes that melody the only base melody, "
        "and BRISI * clears the callers' melodies but not the base set."
    ),
}
