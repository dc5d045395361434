"""Which encoding a text is in."""

import codecs
import re

from domain.errors import InputError
from domain.translation import tr
from tefter.reading.cell_text import excerpt

CODE_PAGES = ("windows-1250", "iso-8859-2", "cp852", "windows-1251")
MARKED = ("utf-8-sig", "utf-16", "utf-32")  # by a byte-order mark
_BYTE_ORDERS = ("utf-16-le", "utf-16-be")
_NAMES = {codecs.lookup(name).name: name for name in ("utf-8", *MARKED, *_BYTE_ORDERS, *CODE_PAGES)}
_LATIN, _CYRILLIC = "čćđšžČĆĐŠŽ", "абвгдђежзијклљмнњопрстћуфхцчџшАБВГДЂЕЖЗИЈКЛЉМНЊОПРСТЋУФХЦЧЏШ"
_SIGNS = "\ufeff\xa0\xad–—„“”‘’«»…•·€°§©®™×"
_STRANGE = re.compile(
    f"[^\0-\x7f{_LATIN}{_CYRILLIC}{_SIGNS}]|[A-Za-z][{_CYRILLIC}]|[{_CYRILLIC}][a-z]"
)


def encoding_of(sample: bytes) -> str:
    """Of the library's guesses, the likeliest that spells our alphabets."""
    if sample.isascii() and b"\0" not in sample:
        return "utf-8"  # without the time that the library takes to load
    import chardet

    found = chardet.detect_all(
        sample, True, include_encodings=_NAMES, no_match_encoding="utf-8", compat_names=False
    )
    guesses = [_NAMES[codecs.lookup(each["encoding"] or "utf-8").name] for each in found]
    if guesses[0] in _BYTE_ORDERS:  # it takes rows of digits in the other order for Chinese
        guesses = list(_BYTE_ORDERS)
    return min(guesses, key=lambda guess: strange_letters(sample, guess))


def strange_letters(sample: bytes, encoding: str) -> int:
    return len(_STRANGE.findall(sample.decode(encoding, "replace")))


def is_partly_utf8(sample: bytes) -> bool:
    """A file joined from UTF-8 and a code page is in neither, and must not be read as either."""
    whole = "".join(e for e in sample.decode(errors="replace").split() if "\ufffd" not in e)
    return sum(letter in _LATIN + _CYRILLIC for letter in whole) > 1


def decode_text(data: bytes, name: str) -> str:
    """A small typed file, with no byte-order mark and with plain spaces and line ends."""
    try:
        text = data.decode(encoding_of(data.rstrip(b"\x1a")))
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(
            tr("{name}: this is not text in a known encoding. Save it as UTF-8.", name=name)
        )
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def checked_encoding(name: str) -> str:
    try:
        "a".encode(name).decode(name)
        if codecs.lookup(name).name in ("idna", "punycode", "unicode-escape", "raw-unicode-escape"):
            raise LookupError(name)
    except (LookupError, ValueError):
        raise InputError(
            tr(
                '"{name}" is not an encoding. Try utf-8, windows-1250 or windows-1251.',
                name=excerpt(name),
            )
        ) from None
    return name
