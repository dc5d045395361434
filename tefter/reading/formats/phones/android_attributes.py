"""What the columns of Android's call log and message store say, whichever app exported them."""

import re

from tefter.reading.formats.interface import Entry

_CELLULAR = re.compile(r"(?i)(?:null)?$|(?!.*\.sip\.)(?:com\.android\.phone/|.*telephony)")
_NO_SIM = ("", "null", "-1")
_NO_ADDRESS = ("", "null", "insert-address-token")
_FROM = "137"  # the type of an MMS's sender, among its addresses


def android_entry(row: int, name: str, values: dict[str, str]) -> Entry:
    """Add the attributes `sim`, `through_app` and `own` to a record's own."""
    sim = (values.get("subscription_id") or values.get("sub_id", "")).strip()
    values["sim"] = "" if sim in _NO_SIM else sim.rstrip("Ff")  # a card's number may be padded
    is_app = not _CELLULAR.match(values.get("subscription_component_name", "").strip())
    values["through_app"] = "yes" if is_app or (name == "mms" and _is_chat(values)) else ""
    values.setdefault("own", values.get("phone_account_address", ""))
    return row, name, values


def with_parts(
    mms: dict[str, str], addresses: list[dict[str, str]], parts: list[dict[str, str]]
) -> None:
    """Give an MMS its text, the phone's own number and, if it lacks one, the other party."""
    given = [each for each in addresses if each.get("address", "") not in _NO_ADDRESS]
    senders = [each["address"] for each in given if each.get("type") == _FROM]
    recipients = [each["address"] for each in given if each.get("type") != _FROM]
    others, own = (senders, recipients) if mms.get("msg_box") == "1" else (recipients, senders)
    if mms.get("address", "").strip() in _NO_ADDRESS:
        mms["address"] = "~".join(dict.fromkeys(others))
    mms["own"] = own[0] if len(own) == 1 else ""
    mms["body"] = " ".join(each.get("text", "") for each in parts if each.get("ct") == "text/plain")


def _is_chat(values: dict[str, str]) -> bool:
    """Google Messages keeps RCS chats among the MMS. Plain text to one person is no real MMS."""
    is_plain = values.get("text_only") == "1" and "~" not in values.get("address", "")
    return is_plain and values.get("tr_id", "").startswith("proto:")
