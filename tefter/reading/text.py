"""Which encoding a text is in."""

import codecs
import re

from domain.errors import InputError
from domain.translation import tr
from tefter.reading.cell_text import excerpt

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ("windows-1250", "iso-8859-2", "cp852")
OUR_LETTERS = frozenset("čćđšžČĆĐŠŽабвгдђежзијклљмнњопрстћуфхцчџшАБВГДЂЕЖЗИЈКЛЉМНЊОПРСТЋУФХЦЧЏШ")


def decode_text(data: bytes, name: str) -> str:
    """A small typed file, with no byte-order mark and with plain spaces and line ends."""
    encoding = marked_encoding(data) or ("utf-8" if is_utf8(data) else code_page(data))
    try:
        text = data.decode(encoding)
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(
            tr("{name}: this is not text in a known encoding. Save it as UTF-8.", name=name)
        )
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark gives away, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # In UTF-16 every other byte of Latin or Cyrillic text is 0, 1 or 4.
    for high, low, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        highs, lows = start[high:512:2], start[low:512:2]
        if 0 in highs and sum(byte < 5 for byte in highs) > 0.9 * len(highs) > 9 * lows.count(0):
            return encoding
    return None


def is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def code_page(sample: bytes) -> str:
    """Cyrillic words are whole runs of high bytes; a Latin word has one or two among ASCII."""
    cyrillic = len(
        re.findall(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}(?![A-Za-z\x80-\xff])", sample)
    )
    latin = len(re.findall(rb"[A-Za-z][\x80-\x9f\xa1-\xff]|[\x80-\x9f\xa1-\xff][A-Za-z]", sample))
    if cyrillic > latin:
        return "windows-1251"
    high = bytes(byte for byte in sample if byte > 127)

    def fit(page: str) -> int:
        letters = high.decode(page, "replace")
        ours = sum(letter in OUR_LETTERS for letter in letters)
        # A western name in Windows' own code page gives one of our letters by chance in another.
        return ours if page == _LATIN_PAGES[0] or 2 * ours > len(letters) else 0

    return max(_LATIN_PAGES, key=fit)


def is_mostly_utf8(sample: bytes) -> bool:
    """A file joined from UTF-8 and a code page is in neither, and must not be read as either."""
    text = sample.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    whole = sum(not letter.isascii() for letter in text) - broken
    lines = (line for line in text.splitlines() if "\ufffd" not in line)
    return whole >= broken or any(len(OUR_LETTERS & set(line)) > 1 for line in lines)


def has_strange_letters(sample: bytes, encoding: str) -> bool:
    letters = set(sample.decode(encoding, "replace")) - OUR_LETTERS
    return any(letter.isalpha() and not letter.isascii() for letter in letters)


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
