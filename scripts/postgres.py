"""A throwaway PostgreSQL server, for the tests, the fault trials and the benchmark.

It runs the system's own programs on a cluster in a temporary folder, and touches no other server.
"""

import atexit
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import uuid
from functools import cache
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import psycopg

_USUAL_PLACES = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "usr/local/pgsql/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "usr/local/opt/postgresql*/bin",
    "Applications/Postgres.app/Contents/Versions/*/bin",
    "Program Files/PostgreSQL/*/bin",
)


class NotInstalledError(Exception):
    """There is no PostgreSQL server on this machine."""


@cache
def programs_folder() -> Path:
    """Return the folder of initdb: from PATH, else from pg_config, else from the usual places."""
    folders = []
    if on_path := shutil.which("initdb"):
        folders.append(Path(on_path).resolve().parent)
    if pg_config := shutil.which("pg_config"):
        answer = subprocess.run([pg_config, "--bindir"], capture_output=True, text=True)
        folders += map(Path, answer.stdout.splitlines())
    root = Path(Path.home().anchor)
    usual = (folder for pattern in _USUAL_PLACES for folder in root.glob(pattern))
    folders += sorted(usual, key=_version_in, reverse=True)
    for folder in folders:
        # A client-only install may have initdb and no server.
        if all(shutil.which(name, path=folder) for name in ("initdb", "pg_ctl", "postgres")):
            return folder
    raise NotInstalledError(
        "PostgreSQL's server is not installed. On Debian or Ubuntu: sudo apt-get install postgresql"
    )


def _version_in(folder: Path) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", str(folder))]


def ordinary_user() -> dict[str, Any]:
    """Return the arguments with which `subprocess` runs a server, which refuses to run as root."""
    if sys.platform == "win32" or os.geteuid() != 0:
        return {}
    import pwd

    try:
        user = pwd.getpwnam("postgres")
    except KeyError:
        user = pwd.getpwnam("nobody")
    return {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}


def server_folder() -> Path:
    """Make a private folder that a server may use, with a path short enough for a socket."""
    parent = None if sys.platform == "win32" else "/tmp"
    folder = Path(tempfile.mkdtemp(prefix="tefter-pg-", dir=parent))
    if user := ordinary_user():
        shutil.chown(folder, user["user"], user["group"])
    return folder


class Server:
    def __init__(self, *, copy_of: "Server | None" = None, **settings: str) -> None:
        """Start a new cluster with these settings, or one with another's files."""
        self._programs, self._folder = programs_folder(), server_folder()
        self._data = self._folder / "data"
        atexit.register(self.close)
        if sys.platform == "win32":
            self.host, self.port = "127.0.0.1", _free_port()
            settings |= {"listen_addresses": self.host}
        else:
            self.host, self.port = str(self._folder), 5432
            settings |= {"listen_addresses": "", "unix_socket_directories": self.host}
        if copy_of:
            source = ["--dbname", copy_of.address()]
            self._run("pg_basebackup", *source, "--checkpoint=fast", "--no-sync")
        else:
            kind = ["--encoding=UTF8", "--locale=C"]
            self._run("initdb", "--username=postgres", "--auth=trust", *kind, "--no-sync")
        with (self._data / "postgresql.conf").open("a", encoding="utf-8") as file:
            for name, value in (settings | {"port": str(self.port)}).items():
                file.write(f"{name} = '{value}'\n")
        if copy_of:
            (self._data / "standby.signal").touch()
        self.start()

    def standby(self) -> Self:
        """Start a standby that holds what this server holds now, and is sent nothing more."""
        return type(self)(copy_of=self)

    def address(self, database: str = "postgres", user: str = "postgres") -> str:
        return f"postgresql://{user}@/{database}?host={quote(self.host)}&port={self.port}"

    def new_database(self, options: str = "") -> str:
        name = f"ledger_{uuid.uuid4().hex[:12]}"
        self.execute(f"CREATE DATABASE {name} {options}")
        return self.address(name)

    def drop(self, address: str) -> None:
        name = psycopg.conninfo.conninfo_to_dict(address)["dbname"]
        self.execute(f"DROP DATABASE {name} WITH (FORCE)")

    def execute(self, statement: str) -> None:
        with psycopg.connect(self.address(), autocommit=True) as connection:
            connection.execute(statement.encode())

    def size_of(self, address: str) -> int:
        with psycopg.connect(address) as connection:
            [(size,)] = connection.execute("SELECT pg_database_size(current_database())")
        return int(size)

    def start(self) -> None:
        self._run("pg_ctl", "start", "--wait", "--log", str(self._folder / "server.log"))

    def stop(self, mode: str = "fast") -> None:
        self._run("pg_ctl", "stop", "--wait", "--mode", mode)

    def close(self) -> None:
        atexit.unregister(self.close)
        if (self._data / "postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self._folder, ignore_errors=True)

    def _run(self, program: str, *arguments: str) -> None:
        # The PG* variables of whoever runs this are meant for their own server.
        environment = {key: value for key, value in os.environ.items() if not key.startswith("PG")}
        # A file and not a pipe, which the server would inherit and keep open.
        with (self._folder / "programs.log").open("w") as output:
            status = subprocess.call(
                [self._programs / program, *arguments, "--pgdata", self._data],
                cwd=self._folder,
                env=environment | {"LC_ALL": "C"},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                **ordinary_user(),
            )
        if status:
            logs = (log.read_text(errors="replace") for log in self._folder.glob("*.log"))
            raise RuntimeError(f"{program} failed:\n{''.join(logs)}")


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
