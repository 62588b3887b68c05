"""Connections, transactions and the stored-format check."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.schema import FORMAT
from inkroute.errors import SetupError, UnavailableError
from inkroute.settings import Settings

_BUSY_SECONDS = 30
_MIGRATION_LOCK = 0x696E6B72
_POSTGRESQL_OPTIONS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "3",
    "keepalives_count": "3",
    "tcp_user_timeout": "20000",
    "client_encoding": "utf8",
}
# Alembic keeps its context in module globals, so one migration runs at a time in a process.
_migrating = threading.Lock()


class Catalog:
    """Connects, and brings the tables up to date, on first use. Threads may share it."""

    def __init__(self, settings: Settings) -> None:
        url = sa.URL.create("sqlite", database=str(settings.home / "catalog.db"))
        url = sa.make_url(settings.database_url or url)
        self.file = Path(str(url.database)).absolute() if url.drivername == "sqlite" else None
        self._engine = _sqlite(url) if self.file else _postgresql(url)
        self._process, self._current = os.getpid(), False

    @property
    def absent(self) -> bool:
        """Whether this is a home in which nothing has been stored. Any transaction would create it."""
        return self.file is not None and not os.path.exists(self.file)  # noqa: PTH110 (never raises)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        self._prepare()
        with self._transaction("BEGIN") as db:
            yield db

    @contextmanager
    def writing(self, durable: bool = True) -> Iterator[sa.Connection]:
        """One transaction. Without `durable` a power cut may undo it, which suits work that is redone."""
        self._prepare()
        with self._transaction(
            f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}", "BEGIN IMMEDIATE"
        ) as db:
            yield db

    def check(self) -> None:
        """Raise unless the catalog answers, in a format that this release knows."""
        with self.reading() as db:
            _stored_format(db)

    def close(self) -> None:
        self._engine.dispose()

    def _prepare(self) -> None:
        if self._process != os.getpid():
            self._engine.dispose(close=False)
            self._process = os.getpid()
        if self._current:
            return
        if self.file:
            _make_private(self.file)
        with self._transaction("BEGIN") as db:
            behind = _stored_format(db) < FORMAT
        if behind:
            self._migrate()
        self._current = True

    def _migrate(self) -> None:
        with _migrating, self._transaction("BEGIN IMMEDIATE") as db:
            from inkroute.catalog.migrations import upgrade

            if not self.file:
                db.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            try:
                upgrade(db)
            except (sa.exc.ProgrammingError, sa.exc.NotSupportedError) as error:
                raise SetupError(
                    "catalog_setup",
                    f"The catalog's tables cannot be made ({_cause(error)}). Install pgvector 0.8 or later, "
                    "run CREATE EXTENSION vector as a superuser, and let this user create tables.",
                ) from error

    @contextmanager
    def _transaction(self, *on_sqlite: str) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as db:
                for statement in on_sqlite if self.file else ():
                    _run_directly(db, statement)
                yield db
        except (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError) as error:
            raise self._unavailable(error) from error
        except sa.exc.DatabaseError as error:
            # A server that has just become a standby refuses writes until the failover ends.
            if error.connection_invalidated or getattr(error.orig, "sqlstate", None) == "25006":
                self._engine.dispose()
                raise self._unavailable(error) from error
            if type(error.orig) is sqlite3.DatabaseError:
                raise SetupError(
                    "catalog_damaged",
                    f"{self.file} cannot be read ({_cause(error)}). Restore it from a backup.",
                ) from error
            raise

    def _unavailable(self, error: Exception) -> UnavailableError:
        remedy = (
            f"Check the space and permissions of {self.file}."
            if self.file
            else "Check that PostgreSQL is running, and INKROUTE_DATABASE_URL."
        )
        return UnavailableError(
            "catalog_unavailable", f"The catalog is out of reach ({_cause(error)}). {remedy}"
        )


def _run_directly(db: sa.Connection, statement: str) -> None:
    """Straight to SQLite, at a tenth of the cost, but with errors as SQLAlchemy would raise them."""
    try:
        db.connection.cursor().execute(statement)
    except sqlite3.Error as error:
        raise sa.exc.DBAPIError.instance(statement, None, error, sqlite3.Error) from error


def _cause(error: Exception) -> str:
    return str(getattr(error, "orig", error)).partition("\n")[0]


def _stored_format(db: sa.Connection) -> int:
    if not sa.inspect(db).has_table("alembic_version"):
        return 0
    stored = int(db.scalar(sa.text("SELECT version_num FROM alembic_version")) or 0)
    if stored > FORMAT:
        raise SetupError(
            "catalog_too_new",
            f"The catalog is in format {stored}, and this release reads up to format {FORMAT}. "
            "Upgrade Inkroute, or restore a backup from before the upgrade.",
        )
    return stored


def _make_private(file: Path) -> None:
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(
            "bad_setting",
            f"The folder {file.parent} cannot be made ({error.strerror}). "
            "Set INKROUTE_HOME to a folder that you can write to.",
        ) from error


def _sqlite(url: sa.URL) -> sa.Engine:
    # Without an isolation level the driver leaves BEGIN to us, so a writer can take its lock at once.
    arguments = {"timeout": _BUSY_SECONDS, "isolation_level": None}
    engine = sa.create_engine(url, connect_args=arguments, max_overflow=-1, hide_parameters=True)
    sa.event.listen(engine, "connect", _configure_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            # The first switch to WAL does not wait for a lock as other statements do.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _postgresql(url: sa.URL) -> sa.Engine:
    url = url.set(drivername="postgresql+psycopg", query=_POSTGRESQL_OPTIONS | dict(url.query))
    try:
        return sa.create_engine(url, pool_pre_ping=True, pool_timeout=10, hide_parameters=True)
    except ImportError as error:
        raise SetupError(
            "extra_missing", "PostgreSQL needs psycopg. Install Inkroute with its `postgres` extra."
        ) from error
