"""The JSON that the Android app "SMS Import / Export" writes: Android's own columns, as text."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from tefter.reading.cell_text import BadValue
from tefter.reading.formats.interface import Entry, Objects, PhoneLog
from tefter.reading.formats.phones.android_attributes import android_entry, with_parts

_OBJECTS_LOOKED_AT = 3


def android_export(objects: Objects) -> PhoneLog | None:
    """Recognise it by a time counted from 1970 beside a type that is a number."""
    for _, pairs, _ in islice(objects.items(False), _OBJECTS_LOOKED_AT):
        if not isinstance(pairs, BadValue) and _is_androids(dict(pairs)):
            return PhoneLog(objects.file, partial(_entries, objects))
    return None


def _is_androids(record: dict[str, object]) -> bool:
    kind = record.get("msg_box", record.get("type"))
    is_coded = re.fullmatch(r"[0-9]{10,13} -?[0-9]{1,5}", f"{record.get('date')} {kind}")
    return bool(is_coded) and not record.keys().isdisjoint(["number", "address", "msg_box"])


def _entries(objects: Objects) -> Iterator[Entry]:
    for row, pairs, _ in objects.items(True):
        if isinstance(pairs, BadValue):
            yield row, "damaged", {}
            continue
        record = dict(pairs)
        values = {key: str(value) for key, value in pairs if isinstance(value, str)}
        name = "mms" if "msg_box" in record else "call" if "duration" in record else "sms"
        if name == "mms":
            senders = [each | {"type": "137"} for each in _inner(record, "sender_address")]
            addresses = senders + _inner(record, "recipient_addresses")
            with_parts(values, addresses, _inner(record, "parts"))
        yield android_entry(row, name, values)


def _inner(mms: dict[str, object], key: str) -> list[dict[str, str]]:
    """Return the objects under a key. Version 2 put two underscores before it."""
    found = mms.get(f"__{key}", mms.get(key))
    objects = found if isinstance(found, list) else [found]
    return [{k: str(v) for k, v in each} for each in objects if isinstance(each, tuple)]
