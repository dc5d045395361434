"""Real servers that the tests start for themselves: PostgreSQL, pgbouncer and a Dask cluster."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from scripts.postgres import NotInstalledError, Server, ordinary_user, server_folder
from tests.tools import missing, require


def new_postgres():
    try:
        return Server(fsync="off")
    except NotInstalledError as error:
        return missing(str(error))


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)


@contextmanager
def running(command, **options):
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def pgbouncer(server, address):
    """Yield the same database's address through a pooler in transaction mode."""
    program, folder = require("pgbouncer"), server_folder()
    (folder / "users.txt").write_text('"postgres" ""\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host={server.host} port={server.port}\n"
        f"[pgbouncer]\nlisten_addr =\nlisten_port = {server.port}\nunix_socket_dir = {folder}\n"
        "auth_type = trust\nauth_file = users.txt\npool_mode = transaction\n"
        "default_pool_size = 3\nserver_round_robin = 1\n"
    )
    try:
        with running([program, "pgbouncer.ini"], cwd=folder, **ordinary_user()):
            wait_until((folder / f".s.PGSQL.{server.port}").exists)
            yield address.replace(server.host, str(folder))
    finally:
        shutil.rmtree(folder)


class Cluster(NamedTuple):
    address: str
    scheduler: subprocess.Popen
    workers: list[subprocess.Popen]

    def set_on_workers(self, **variables):
        """Give the workers these PG* variables and no others, as on machines of their own."""
        from distributed import Client

        def replace_variables():
            import os

            for name in [name for name in os.environ if name.startswith("PG")]:
                del os.environ[name]
            os.environ.update(variables)

        with Client(self.address, timeout=90, set_as_default=False) as client:
            client.run(replace_variables)

    def tasks_done(self):
        from distributed import Client

        with Client(self.address, timeout=90, set_as_default=False) as client:
            return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@contextmanager
def dask_cluster(folder, workers=2, scheduler_options=()):
    """Yield a scheduler and its worker processes, on loopback."""
    from distributed import Client

    contact = str(folder / "scheduler.json")
    quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with ExitStack() as stack:

        def dask(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
            command += [*quiet, "--scheduler-file", contact]
            return stack.enter_context(running(command, env=environment))

        scheduler = dask("scheduler", "--port", "0", *scheduler_options)
        started = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(workers)]
        with Client(scheduler_file=contact, timeout=90, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=90)
            address = client.scheduler.address
        yield Cluster(address, scheduler, started)
