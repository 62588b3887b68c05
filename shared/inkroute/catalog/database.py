"""Connections, transactions and the stored-format check."""

import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.schema import FORMAT
from inkroute.catalog.schema.base import counters
from inkroute.errors import SetupError, TooSlowError, UnavailableError
from inkroute.settings import Settings

_LOCK_SECONDS = 30
_LEAST_IDLE_SECONDS = 10
_LONG_SECONDS = 600
"""For a reader to sit idle, as it locks no rows, and for a migration to wait or sit idle."""
_SCRUB_SECONDS = 2
_USES_BEFORE_PREPARING = 5
_APPLICATION = "inkroute"
_MIGRATION_LOCK = 0x696E6B72
_POSTGRESQL_OPTIONS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "3",
    "keepalives_count": "3",
    "tcp_user_timeout": "20000",
    "client_encoding": "utf8",
    "application_name": _APPLICATION,
}
# PostgreSQL's own limit on idle transactions misses a client that froze in the middle of a statement.
_END_FROZEN = sa.text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
    "WHERE datname = current_database() AND usename = current_user AND application_name = :application "
    "AND backend_xid IS NOT NULL AND state = 'active' AND wait_event_type = 'Client' "
    "AND query_start < now() - make_interval(secs => :seconds)"
)
_LOCK_NOT_AVAILABLE, _IDLE_TOO_LONG, _READ_ONLY = "55P03", "25P03", "25006"
# Alembic keeps its context in module globals, so one migration runs at a time in a process.
_migrating = threading.Lock()


class Catalog:
    """Connects, and brings the tables up to date, on first use. Threads may share it.

    No wait for a lock lasts longer than `lock_seconds`, which may be set before the first use. On
    PostgreSQL, the server ends a writing transaction that sits idle for `idle_seconds`, so that a frozen
    process loses its locks. Both raise UnavailableError.
    """

    def __init__(self, settings: Settings) -> None:
        url = sa.URL.create("sqlite", database=str(settings.home / "catalog.db"))
        url = sa.make_url(settings.database_url or url)
        self.file = Path(str(url.database)).absolute() if url.drivername == "sqlite" else None
        self.lock_seconds: float = _LOCK_SECONDS
        self.idle_seconds: float = max(settings.lease_seconds, _LEAST_IDLE_SECONDS)
        self._engine = _sqlite(url) if self.file else _postgresql(url)
        if self.file:
            sa.event.listen(self._engine, "connect", self._configure_sqlite)
        self._process, self._current = os.getpid(), False

    @property
    def absent(self) -> bool:
        """Whether this is a home in which nothing has been stored. Any transaction would create it."""
        return self.file is not None and not os.path.exists(self.file)  # noqa: PTH110 (never raises)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        self._prepare()
        with self._reading() as db:
            yield db

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """`reading`, in which every query sees the same moment. On SQLite that is always so."""
        with self.reading() as db:
            if not self.file:
                db.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield db

    @contextmanager
    def writing(self, durable: bool = True) -> Iterator[sa.Connection]:
        """One transaction. Without `durable` a power cut may undo it, which suits work that is redone.

        Do slow work before it, not in it: it holds locks, and may not sit idle for long.
        """
        self._prepare()
        on_sqlite = (f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}", "BEGIN IMMEDIATE")
        with self._transaction(on_sqlite, self.lock_seconds, self.idle_seconds, durable) as db:
            yield db

    def check(self) -> None:
        """Raise unless the catalog answers, in a format that this release knows."""
        with self.reading() as db:
            _stored_format(db)

    def check_writable(self) -> None:
        """Raise unless the catalog takes a write too. Nothing is left of it."""
        self.check()
        name = f"probe {secrets.token_hex(8)}"
        with self.writing(durable=False) as db:
            db.execute(counters.insert().values(name=name, value=0))
            db.execute(counters.delete().where(counters.c.name == name))

    def scrub(self) -> bool:
        """Empty SQLite's write-ahead log, which keeps old copies of deleted rows.

        Call it after the deleting transaction, outside any other. It returns False if another process
        was still using the log: call it again later. On PostgreSQL it does nothing.
        """
        if self.file is None or self.absent:
            return True
        self._prepare()
        with self._transaction(()) as db:
            # Writers wait while this does, so it gives up early.
            db.exec_driver_sql(f"PRAGMA busy_timeout = {_SCRUB_SECONDS * 1000}")
            try:
                busy = db.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
            finally:
                db.exec_driver_sql(f"PRAGMA busy_timeout = {self.lock_seconds * 1000:.0f}")
        return not busy

    def end_frozen_sessions(self) -> int:
        """End our PostgreSQL sessions that hold locks, and whose client fell silent. Returns how many."""
        if self.file:
            return 0
        with self.reading() as db:
            ended = db.execute(_END_FROZEN, {"application": _APPLICATION, "seconds": self.idle_seconds})
            return len(ended.all())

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
        with self._reading() as db:
            behind = _stored_format(db) < FORMAT
        if behind:
            self._migrate()
        self._current = True

    def _reading(self) -> AbstractContextManager[sa.Connection]:
        return self._transaction(["BEGIN"], self.lock_seconds)

    def _migrate(self) -> None:
        with _migrating, self._transaction(["BEGIN IMMEDIATE"]) as db:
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
    def _transaction(
        self,
        on_sqlite: Sequence[str],
        lock_seconds: float = _LONG_SECONDS,
        idle_seconds: float = _LONG_SECONDS,
        durable: bool = True,
    ) -> Iterator[sa.Connection]:
        """SQLite runs the statements `on_sqlite` first. The other arguments are for PostgreSQL."""
        try:
            with self._engine.begin() as db:
                if self.file:
                    for statement in on_sqlite:
                        _run_directly(db, statement)
                else:
                    # For this transaction only: behind a pooler, the session is not ours.
                    db.exec_driver_sql(
                        f"SET LOCAL lock_timeout = {lock_seconds * 1000:.0f};"
                        f"SET LOCAL idle_in_transaction_session_timeout = {idle_seconds * 1000:.0f};"
                        + ("" if durable else "SET LOCAL synchronous_commit = off")
                    )
                yield db
        except (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError) as error:
            raise self._unavailable(error) from error
        except sa.exc.DatabaseError as error:
            # A server that has just become a standby refuses writes until the failover ends.
            if error.connection_invalidated or _sqlstate(error) in (_READ_ONLY, _IDLE_TOO_LONG):
                self._engine.dispose()
                raise self._unavailable(error) from error
            if type(error.orig) is sqlite3.DatabaseError:
                raise SetupError(
                    "catalog_damaged",
                    f"{self.file} cannot be read ({_cause(error)}). Restore it from a backup.",
                ) from error
            raise

    def _unavailable(self, error: Exception) -> UnavailableError:
        on_sqlite = getattr(getattr(error, "orig", None), "sqlite_errorcode", 0) & 0xFF
        if on_sqlite == sqlite3.SQLITE_BUSY or _sqlstate(error) == _LOCK_NOT_AVAILABLE:
            return UnavailableError(
                "catalog_unavailable",
                f"Another process held a lock in the catalog for more than {self.lock_seconds:.0f} seconds. "
                "Try again. If it goes on, look for a process that is frozen.",
            )
        if _sqlstate(error) == _IDLE_TOO_LONG:
            return TooSlowError(
                "catalog_unavailable",
                f"The catalog ended a transaction after {self.idle_seconds:.0f} idle seconds. Try again.",
            )
        remedy = (
            f"Check the space and permissions of {self.file}."
            if self.file
            else "Check that PostgreSQL is running, and INKROUTE_DATABASE_URL."
        )
        return UnavailableError(
            "catalog_unavailable", f"The catalog is out of reach ({_cause(error)}). {remedy}"
        )

    def _configure_sqlite(self, connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute(f"PRAGMA busy_timeout = {self.lock_seconds * 1000:.0f}")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        deadline = time.monotonic() + self.lock_seconds
        while True:
            try:
                connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                # The first switch to WAL does not wait for a lock as other statements do.
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)


def _sqlstate(error: Exception) -> str | None:
    return getattr(getattr(error, "orig", None), "sqlstate", None)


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
    arguments = {"isolation_level": None}
    return sa.create_engine(url, connect_args=arguments, max_overflow=-1, hide_parameters=True)


def _postgresql(url: sa.URL) -> sa.Engine:
    options = _POSTGRESQL_OPTIONS | dict(url.query)
    prepared = options.pop("prepared_statements", "auto")
    if prepared not in ("auto", "off"):
        raise SetupError(
            "bad_setting", "prepared_statements in INKROUTE_DATABASE_URL is not valid. Set it to auto or off."
        )
    url = url.set(drivername="postgresql+psycopg", query=options)
    arguments = {"prepare_threshold": None}
    try:
        engine = sa.create_engine(
            url, connect_args=arguments, pool_pre_ping=True, pool_timeout=10, hide_parameters=True
        )
    except ImportError as error:
        raise SetupError(
            "extra_missing", "PostgreSQL needs psycopg. Install Inkroute with its `postgres` extra."
        ) from error
    if prepared == "auto":
        sa.event.listen(engine, "connect", _prepare_unless_pooled)
    return engine


def _prepare_unless_pooled(connection: Any, _record: Any) -> None:
    """Prepared statements spare the server's CPU, but belong to a session, which a pooler gives to others.

    A pooler shows itself by greeting the client with a process id that is not the server's.
    """
    (server,) = connection.execute("SELECT pg_backend_pid()").fetchone()
    connection.rollback()
    if server == connection.info.backend_pid:
        connection.prepare_threshold = _USES_BEFORE_PREPARING
