"""How hledger and beancount spell the same journal. Users' text cannot end a field or a line."""

import re
from abc import ABC, abstractmethod
from datetime import timedelta
from urllib.parse import quote

from domain.calendar import FIRST_YEAR, Instant, local
from domain.money import Money, to_km
from projections.journal import Transfer


def account_of(number: str) -> str:
    return f"Assets:Lines:{number.removeprefix('+')}"


class Dialect(ABC):
    preamble: str

    @abstractmethod
    def declaration(self, account: str) -> str: ...

    @abstractmethod
    def entry(self, number: str, transfer: Transfer) -> str: ...

    @abstractmethod
    def assertion(self, number: str, at: Instant, balance: Money) -> str: ...

    @abstractmethod
    def comment(self, text: str) -> str: ...


class Hledger(Dialect):
    """Plain ASCII, since hledger reads a file in the locale's encoding."""

    preamble = "decimal-mark .\ncommodity 1000.0000 KM\n"

    def declaration(self, account: str) -> str:
        return f"account {account}\n"

    def entry(self, number: str, transfer: Transfer) -> str:
        moment = local(transfer.at).isoformat()
        tags = "".join(
            f"    ; {name}: {_percent_encoded(value)}\n" for name, value in _tags(transfer, moment)
        )
        heading = f"{moment[:10]} {_flag(transfer)} {number} | {_percent_encoded(transfer.title)}"
        return f"\n{heading}\n{tags}{_postings(number, transfer, 4)}"

    def assertion(self, number: str, at: Instant, balance: Money) -> str:
        return (
            f"\n{local(at).date()} * {number} | closing balance\n"
            f"    {account_of(number)}  0.0000 KM = {to_km(balance)} KM\n"
        )

    def comment(self, text: str) -> str:
        return f"; {_NOT_ASCII.sub(_encoded, text)}\n"


class Beancount(Dialect):
    preamble = f'option "operating_currency" "KM"\n{FIRST_YEAR - 1}-01-01 commodity KM\n'

    def declaration(self, account: str) -> str:
        return f"{FIRST_YEAR - 1}-01-01 open {account} KM\n"

    def entry(self, number: str, transfer: Transfer) -> str:
        moment = local(transfer.at).isoformat()
        tags = "".join(f"  {name}: {_string(value)}\n" for name, value in _tags(transfer, moment))
        heading = f'{moment[:10]} {_flag(transfer)} "{number}" {_string(transfer.title)}'
        return f"\n{heading}\n{tags}{_postings(number, transfer, 2)}"

    def assertion(self, number: str, at: Instant, balance: Money) -> str:
        """It holds at the start of its day, and by default tolerates one unit of the last digit."""
        day = local(at).date() + timedelta(days=1)
        return f"\n{day} balance {account_of(number)}  {to_km(balance)} ~ 0 KM\n"

    def comment(self, text: str) -> str:
        return f"; {_on_one_line(text)}\n"


DIALECTS = {"hledger": Hledger(), "beancount": Beancount()}


def _flag(transfer: Transfer) -> str:
    return "!" if transfer.is_doubtful else "*"


def _tags(transfer: Transfer, moment: str) -> list[tuple[str, str]]:
    tags = {
        "at": moment,
        "clause": transfer.clause,
        "source": transfer.source,
        "basis": transfer.basis,
    }
    return [(name, value) for name, value in tags.items() if value]


def _postings(number: str, transfer: Transfer, indent: int) -> str:
    margin = " " * indent
    return (
        f"{margin}{transfer.account}  {to_km(-transfer.amount)} KM\n"
        f"{margin}{account_of(number)}  {to_km(transfer.amount)} KM\n"
    )


_NOT_ASCII = re.compile(r"[^ -~]+")
_MEANS_SOMETHING_TO_HLEDGER = re.compile(r"[^ -~]+|[%,;|\[\]]")


def _percent_encoded(text: str) -> str:
    return _MEANS_SOMETHING_TO_HLEDGER.sub(_encoded, text)


def _encoded(match: re.Match[str]) -> str:
    return quote(match[0], safe="", errors="replace")


def _on_one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _string(text: str) -> str:
    escaped = _on_one_line(text).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
