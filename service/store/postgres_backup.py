"""Back up and restore a PostgreSQL database, with pg_dump, pg_restore and psql.

A backup has the tables and views of liqload's schema, with their grants.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.conninfo import make_conninfo

from liqload.service.language.errors import ConflictError, InputError, UnavailableError
from liqload.service.language.scratch import scratch_folder

NAME, FIRST_BYTES = "PostgreSQL", b"PGDMP"
_LONGEST_S = 12 * 3600
_INSTALL = "install PostgreSQL's client programs, at least as new as the server, on the PATH"
_SCHEMA = """
    SELECT relnamespace::regnamespace::text FROM pg_class
    WHERE oid = to_regclass('liqload_version')"""
_OTHER_USERS = """
    SELECT usename FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid() AND usename IS NOT NULL"""
# With no CASCADE, so that a view in another schema stops the restore, and is not lost.
_DROPS = """
    SELECT format('DROP %s IF EXISTS %s;', word, string_agg(c.oid::regclass::text, ', '))
    FROM pg_class c JOIN (
        VALUES (1, 'm', 'MATERIALIZED VIEW'), (2, 'v', 'VIEW'), (3, 'rp', 'TABLE'),
            (4, 'S', 'SEQUENCE')
    ) AS kinds (place, letters, word) ON strpos(letters, relkind::text) > 0
    WHERE relnamespace = quote_ident(current_schema())::regnamespace
        AND c.oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e')  -- of an extension
    GROUP BY place, word ORDER BY place"""


def own_files(url: sa.URL) -> list[Path]:
    """Return no files, since the server keeps its own."""
    return []


def dump(url: sa.URL, file: Path) -> None:
    """Copy the database as it is at one moment, without holding up its writers."""
    if not (schemas := _ask(url, _SCHEMA)):
        raise InputError(f"the database '{url.database}' has no liqload tables; check database_url")
    options = "--format=custom", "--lock-wait-timeout=120s", f"--table={schemas[0]}.*"
    _run("pg_dump", *options, f"--file={file}", url=url)


def revision_of(file: Path) -> str | None:
    """Return a backup's schema revision, or None if it is not liqload's."""
    rows = _read(file, "--data-only", "--table=liqload_version", "--file=-")
    found = re.search(r"^COPY .* FROM stdin;\n(\w+)$", rows, re.M)
    return found[1] if found else None


def has_data(url: sa.URL) -> bool:
    return bool(_ask(url, _DROPS))


def load(url: sa.URL, file: Path) -> None:
    """Replace the schema's tables and views with a backup's, in one transaction.

    pg_restore alone would leave the tables that a later release added, so psql runs its script.
    """
    (schema,) = _ask(url, "SELECT current_schema()")
    if f" TABLE {schema} liqload_version " not in _read(file, "--list"):
        raise InputError(f"it is not of the schema '{schema}', which database_url leads to")
    with scratch_folder() as folder:
        script = folder / "restore.sql"
        _read(file, "--no-owner", "--no-tablespaces", f"--schema={schema}", f"--file={script}")
        with script.open("r+b") as text:  # pg_restore 17 sets this, and older servers refuse it
            start = text.read(2048).replace(b"SET transaction_timeout", b"--  transaction_timeout")
            text.seek(0)
            text.write(start)
        if users := _ask(url, _OTHER_USERS):
            who = ", ".join(sorted(set(users)))
            raise ConflictError(f"the database is in use by {who}; first stop all that uses it")
        drops = ["SET client_min_messages = error;", "DROP SCHEMA IF EXISTS dbos CASCADE;"]
        (folder / "drop.sql").write_text("\n".join(drops + _ask(url, _DROPS)), "utf-8")
        options = "--no-psqlrc", "--single-transaction", "--set=ON_ERROR_STOP=1"
        steps = f"--file={folder / 'drop.sql'}", f"--file={script}", "--command=ANALYZE"
        _run("psql", *options, *steps, url=url)


def _parameters(url: sa.URL) -> dict[str, Any]:
    given = url.get_dialect()().create_connect_args(url)[1]
    return {"connect_timeout": 10, **given}


def _ask(url: sa.URL, query: str) -> list[str]:
    """Return a query's first column, and leave no connection open."""
    try:
        with psycopg.connect(**_parameters(url)) as connection:
            return [row[0] for row in connection.execute(query)]
    except psycopg.Error as error:
        raise UnavailableError(f"the database is unavailable: {error}") from None


def _read(file: Path, *options: str) -> str:
    """Run pg_restore on a backup, without a database."""
    try:
        return _run("pg_restore", *options, str(file.absolute()))
    except UnavailableError as error:
        if re.search("could not (write|close)|ended with code", str(error)):  # not the file's fault
            raise
        raise InputError(f"it is cut short or damaged: {error}") from None


def _run(program: str, *arguments: str, url: sa.URL | None = None) -> str:
    if not (found := shutil.which(program)):
        raise InputError(f"{program} was not found; {_INSTALL}")
    command, variables = [found, *arguments], {**os.environ, "LC_ALL": "C"}
    if url:
        parameters = _parameters(url)
        parameters.pop("sslpassword", None)  # any user can read a command line
        if password := parameters.pop("password", None):
            variables["PGPASSWORD"] = password
        command += ["--no-password", f"--dbname={make_conninfo(**parameters)}"]
    try:
        done = subprocess.run(
            command,
            env=variables,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_LONGEST_S,
        )
    except subprocess.TimeoutExpired:
        raise TimeoutError(f"{program} was stopped after {_LONGEST_S // 3600} hours") from None
    said = done.stderr.strip()[-1000:] or f"{program} ended with code {done.returncode}"
    if not done.returncode:
        return done.stdout
    if "version mismatch" in said or "unsupported version" in said:
        raise InputError(f"{program} is too old; {_INSTALL}\n{said}")
    raise UnavailableError(said)
