"""What the columns of Android's call log and message store say, whichever app exported them."""

import re

from tefter.reading.formats.interface import Entry

_CELLULAR = re.compile(r"(?i)(?:null)?$|(?!.*\.sip\.)(?:com\.android\.phone/|.*telephony)")
_NO_SIM = ("", "null", "-1")


def android_entry(row: int, name: str, values: dict[str, str]) -> Entry:
    """Add the attributes `sim` and `through_app` to a record's own."""
    sim = (values.get("subscription_id") or values.get("sub_id", "")).strip()
    values["sim"] = "" if sim in _NO_SIM else sim.rstrip("Ff")  # a card's number may be padded
    is_app = not _CELLULAR.match(values.get("subscription_component_name", "").strip())
    values["through_app"] = "yes" if is_app or (name == "mms" and _is_chat(values)) else ""
    return row, name, values


def _is_chat(values: dict[str, str]) -> bool:
    """Google Messages keeps RCS chats among the MMS. Plain text to one person is no real MMS."""
    is_plain = values.get("text_only") == "1" and "~" not in values.get("address", "")
    return is_plain and values.get("tr_id", "").startswith("proto:")
