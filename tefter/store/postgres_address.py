"""A PostgreSQL address: its settings, and a name for it that holds no password."""

import os
import re
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from domain.errors import InputError
from domain.translation import tr

_CONNECT_SECONDS = 10


def settings_in(address: str) -> dict[str, Any]:
    """Return what to connect with. libpq takes what is left out from the PG* variables."""
    settings = _parsed(address)
    if "PGCONNECT_TIMEOUT" not in os.environ:
        settings.setdefault("connect_timeout", _CONNECT_SECONDS)
    settings.setdefault("fallback_application_name", "tefter")
    # Events are bytes and their names are ASCII, so this suits a database of any encoding.
    settings["client_encoding"] = "UTF8"
    return settings


def label_of(settings: dict[str, Any]) -> str:
    user, host, port, name = map(settings.get, ("user", "host", "port", "dbname"))
    server = f"{host or ''}:{port}" if port else host or ""
    return f"postgresql://{f'{user}@' if user else ''}{server}/{name or ''}"


def without_passwords(text: str, settings: dict[str, Any]) -> str:
    for secret in (settings.get("password"), os.environ.get("PGPASSWORD")):
        text = text.replace(secret, "***") if secret else text
    return text


def _parsed(address: str) -> dict[str, Any]:
    # libpq's own complaints can quote a password, and so can a host name that it misread.
    before_query = re.sub(r"\?[a-z_]+=.*", "", address.partition("://")[2])
    credentials = before_query.rpartition("@")[0]
    try:
        if not re.search("[@/]", credentials):
            settings: dict[str, Any] = conninfo_to_dict(address)
            if re.fullmatch("[0-9,]*", settings.get("port", "")):
                return settings
    except (psycopg.Error, ValueError):
        pass
    raise InputError(
        tr(
            "The ledger's PostgreSQL address cannot be read. Write it as "
            "postgresql://user@host:5432/database and give the password in PGPASSWORD, or "
            "percent-encode it."
        )
    )
