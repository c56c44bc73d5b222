"""The SQLite file of a run. Only the parent process writes it; docs/results.md describes the format."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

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
    address = f"{path.absolute().as_uri()}?mode=rw"  # rolling back an interrupted write needs more than "ro"
    with _explaining(path), closing(sqlite3.connect(address, uri=True, timeout=60)) as db:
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
    with _explaining(path), closing(sqlite3.connect(path.with_name(".lock"), timeout=0)) as lock:
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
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
