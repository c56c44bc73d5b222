"""The SQLite file of a run. Only the parent process writes it; docs/results.md describes the format."""

import errno
import json
import os
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

import numpy as np
from numpy.typing import NDArray

from cssbench.errors import InputError
from cssbench.text import file_name

FORMAT = 1
APPLICATION_ID = 0x43535342  # "CSSB"
STORE = "results.sqlite"

_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
BEGIN;
CREATE TABLE runs (id INTEGER PRIMARY KEY, study TEXT NOT NULL, provenance TEXT NOT NULL);
CREATE TABLE cells (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, metrics TEXT NOT NULL);
CREATE TABLE plan (
    position INTEGER PRIMARY KEY, experiment TEXT NOT NULL, axes TEXT NOT NULL, method TEXT NOT NULL,
    cell INTEGER NOT NULL REFERENCES cells, trials INTEGER NOT NULL);
CREATE TABLE trials (
    cell INTEGER REFERENCES cells, trial INTEGER, run INTEGER NOT NULL REFERENCES runs,
    seconds REAL NOT NULL, metrics BLOB NOT NULL, PRIMARY KEY (cell, trial)) WITHOUT ROWID;
CREATE TABLE failures (
    cell INTEGER REFERENCES cells, trial INTEGER, cause TEXT NOT NULL, PRIMARY KEY (cell, trial)) WITHOUT ROWID;
COMMIT;
"""


def store_path(out: Path, name: str) -> Path:
    return out / file_name(name) / STORE


def is_link(path: Path) -> bool:
    """Whether the last part of a path is a symbolic link, or a junction of Windows."""
    return path.is_symlink() or path.resolve() != path.parent.resolve() / path.name


def require_no_link(*paths: Path) -> None:
    """A results folder may come from anyone, and a link in it may lead to any file of this user."""
    for path in filter(is_link, paths):
        raise InputError(f"{path} is a link, and cssbench writes through none; remove it, or put a copy in its place")


def address(path: PurePath) -> str:
    """SQLite's name for an existing file. It refuses ``as_uri``'s for a network share, which has the server as host."""
    absolute = quote(os.fsencode(path.as_posix()), safe="/:")
    # Rolling back an interrupted write needs more than mode=ro.
    return f"file://{'' if absolute.startswith('/') else '/'}{absolute}?mode=rw"


def _require_locks(folder: Path) -> None:
    """Name a file system without locks, which SQLite takes for a busy file or a failing disk."""
    if sys.platform == "win32":
        return
    import fcntl

    try:
        with tempfile.TemporaryFile(dir=folder) as file:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
            raise InputError(
                f"the file system of {folder} does not support locking ({error.strerror}), which a store needs; "
                "keep the results on a local disk, and name it with --out"
            ) from None


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    """Turn SQLite's and the system's errors into one line."""
    try:
        yield
    except sqlite3.Error as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_BUSY")):
            raise InputError(
                f"cannot write {path}: {error}. Is the disk full, or the folder read-only? The stored trials are whole"
            ) from None
        raise InputError(f"{path} is damaged ({error}) and was left untouched; move it away to start afresh") from None


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """An existing store, once it is known to be whole and of a format that this release reads."""
    with _explaining(path), closing(sqlite3.connect(address(path.absolute()), uri=True, timeout=0)) as db:
        try:
            db.execute("PRAGMA schema_version")
        except sqlite3.OperationalError:
            _require_locks(path.parent)  # before waiting for a lock that cannot come
        db.execute("PRAGMA busy_timeout = 60000")
        if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise sqlite3.DatabaseError("it is no cssbench store")
        if (version := db.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
            raise InputError(f"{path} has format {version}, newer than this cssbench's {FORMAT}; upgrade cssbench")
        if db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise sqlite3.DatabaseError("its integrity check fails")
        db.execute("SELECT 1 FROM runs, cells, plan, trials, failures LIMIT 0")  # no table is missing
        yield db


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """The store, made if need be, for this process alone. The lock ends with the process, however that ends."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path.parent}: {error.strerror}") from None
    require_no_link(path, path.with_name(".lock"), path.with_name(f"{path.name}-journal"))
    if not path.exists() and any(not file.name.startswith((".lock", ".draft")) for file in path.parent.iterdir()):
        require_no_link(path.parent)  # it may lead to a run or to an empty folder, but not among other files
    with _explaining(path), closing(sqlite3.connect(path.with_name(".lock"), timeout=0)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            _require_locks(path.parent)
            if error.sqlite_errorname != "SQLITE_BUSY":
                raise
            raise InputError(f"another cssbench run is using {path.parent}; wait for it, or choose --out") from None
        if not path.exists():
            draft = path.with_name(".draft")
            for leftover in path.parent.glob(".draft*"):
                leftover.unlink()
            with closing(sqlite3.connect(draft)) as db:
                db.executescript(_SCHEMA)
            draft.rename(path)
        with reading(path) as db:
            yield db


def missing_trials(db: sqlite3.Connection | None, key: str, trials: int) -> NDArray[np.bool_]:
    """Which of a cell's first trials have no result."""
    missing = np.ones(trials, dtype=bool)
    if db is not None:
        query = "SELECT trial FROM trials JOIN cells ON cell = id WHERE key = ? AND trial < ?"
        missing[np.fromiter((row[0] for row in db.execute(query, (key, trials))), dtype=np.intp)] = False
    return missing


def begin_run(
    db: sqlite3.Connection, study: dict[str, Any], provenance: dict[str, Any], plan: list[dict[str, Any]]
) -> tuple[int, dict[str, int]]:
    """Record a run and make its plan the current one. Returns its id, and the id of each cell's key."""
    with db:
        run = db.execute("INSERT INTO runs VALUES (NULL, ?, ?)", (json.dumps(study), json.dumps(provenance))).lastrowid
        cells = ((row["key"], json.dumps(row["metrics"])) for row in plan)
        db.executemany("INSERT OR IGNORE INTO cells VALUES (NULL, ?, ?)", cells)
        ids = dict(db.execute("SELECT key, id FROM cells"))
        db.execute("DELETE FROM plan")
        db.execute("DELETE FROM failures")  # those of this plan are about to be tried again
        rows = (
            (row["experiment"], axes, json.dumps(row["method"]), ids[row["key"]], row["trials"])
            for row in plan
            for axes in [json.dumps(row["axes"], default=str)]  # a plug-in's option may be a Path
        )
        db.executemany("INSERT INTO plan VALUES (NULL, ?, ?, ?, ?, ?)", rows)
    return int(run or 0), ids


def add_rows(db: sqlite3.Connection, run: int, rows: list[Any]) -> None:
    """Store a batch's rows, all or none."""
    with db:
        done = ((row.cell, row.trial, run, row.seconds, row.values) for row in rows if row.failure is None)
        db.executemany("INSERT INTO trials VALUES (?, ?, ?, ?, ?)", done)
        failed = ((row.cell, row.trial, row.failure) for row in rows if row.failure is not None)
        db.executemany("INSERT INTO failures VALUES (?, ?, ?)", failed)
