"""A real PostgreSQL with pgvector, from the machine's own installation, and PgBouncer in front of it."""

import os
import shutil
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import sqlalchemy as sa

from inkroute_workers.stack.part import Part
from inkroute_workers.stack.ports import free_port
from tests import needs
from tests.stack import until


@cache
def programs():
    """The folder of a PostgreSQL that has pgvector: one on PATH, or else Debian's, which is not."""
    for folder in [*map(Path, os.get_exec_path()), *Path("/usr/lib/postgresql").glob("*/bin")]:
        if (folder / "initdb").is_file() and (folder / "pg_config").is_file():
            shared = subprocess.check_output([folder / "pg_config", "--sharedir"], text=True).strip()
            if Path(shared, "extension", "vector.control").is_file():
                return folder
    return needs.missing("no PostgreSQL with pgvector is on PATH; .ci/run shows how to install one")


class PostgreSQL:
    """On a Unix socket only. `stop` and `start` make an outage.

    No test cuts the power, and with `fsync` a stop takes minutes, since every database's files are synced.
    """

    def __init__(self, fsync=False):
        self._psycopg, self._programs = needs.module("psycopg"), programs()
        self._folder = Path(tempfile.mkdtemp(prefix="inkroute-pg-"))
        # It refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "-N")
        with (self._folder / "postgresql.conf").open("a") as settings:
            print(f"listen_addresses = ''\nunix_socket_directories = '{self._folder}'", file=settings)
            print(f"fsync = {fsync}", file=settings)
        self.start()

    def new_database(self):
        """The URL of an empty database."""
        name = f"test_{uuid.uuid4().hex}"
        with self._psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def drop_database(self, url):
        """Left to the end, hundreds of them take a minute to remove."""
        with self._psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"DROP DATABASE {sa.make_url(url).database} WITH (FORCE)")

    @property
    def pid(self):
        return int((self._folder / "postmaster.pid").read_text().split()[0])

    def stop(self):
        self._run("pg_ctl", "stop", "--mode=fast")

    def start(self):
        self._run("pg_ctl", "start", f"--log={self._folder / 'log'}")

    def close(self):
        if (self._folder / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--mode=immediate")
        shutil.rmtree(self._folder)

    def _url(self, database):
        return f"postgresql://postgres@/{database}?host={self._folder}"

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments, f"--pgdata={self._folder}"]
        done = subprocess.run(command, user=self._user, cwd="/", capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr


@contextmanager
def pgbouncer(url, connections=2):
    """The URL of the same database behind PgBouncer in transaction mode, with so many to the server."""
    program = shutil.which("pgbouncer", path="/usr/sbin") or needs.program("pgbouncer")
    direct, port = sa.make_url(url), free_port()
    with tempfile.TemporaryDirectory(prefix="inkroute-pgbouncer-") as folder:
        # It refuses to run as root, and must be able to reach the server's socket.
        user = Path(direct.query["host"]).owner()
        shutil.chown(folder, user)
        Path(folder, "pgbouncer.ini").write_text(
            f"[databases]\nmail = host={direct.query['host']} dbname={direct.database} "
            f"user={direct.username}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n"
            "unix_socket_dir =\nauth_type = any\npool_mode = transaction\nserver_round_robin = 1\n"
            f"default_pool_size = {connections}\n"
        )
        command = [program, *[f"--user={user}"] * (os.geteuid() == 0), Path(folder, "pgbouncer.ini")]
        part = Part("pgbouncer", command, {}, Path(folder, "log"))
        part.start()
        try:
            until(lambda: not part.running or "process up" in part.last_words(), "PgBouncer")
            assert part.running, part.last_words()
            yield f"postgresql://{direct.username}@127.0.0.1:{port}/mail"
        finally:
            part.kill()
