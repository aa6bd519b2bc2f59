import time
from typing import Annotated, Literal

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note, pick, print_table

app = typer.Typer()
keys_app = typer.Typer(no_args_is_help=True)
sources_app = typer.Typer(no_args_is_help=True)
app.add_typer(keys_app, name="keys", help="API keys.")
app.add_typer(sources_app, name="sources", help="The scheduled sources in the settings.")

_Host = Annotated[str, typer.Option(help="Any but a loopback address needs an API key to exist.")]
_Port = Annotated[int, typer.Option(min=0, max=65535)]


@app.command()
def demo(host: _Host = "127.0.0.1", port: _Port = 8000) -> None:
    """Score the bundled data into liqload-demo.db, print a summary, then serve it."""
    from liqload.service.api import server
    from liqload.service.cli.demo import prepare_demo

    server.serve(prepare_demo(), host, port)


@app.command()
def serve(host: _Host = "127.0.0.1", port: _Port = 8000) -> None:
    """Serve the API and pages, and by default run the scheduler."""
    from liqload.service.api import server

    server.serve(shared.open_service(), host, port)


@app.command()
def worker() -> None:
    """Run the scheduler and queues alone."""
    from liqload.service.api import server

    server.work(shared.open_service())


@keys_app.command("create")
def create_key(name: str, scope: Literal["read", "write"] = "write") -> None:
    """Print a new key, once. From now on the service needs a key."""
    from liqload.service.store import keys

    with shared.open_service().database.write() as connection:
        key = keys.create(connection, name, scope)
    note(f"A {scope} key for '{name}'. Keep it now: it cannot be shown again.")
    print(key)


@keys_app.command("list")
def list_keys() -> None:
    """List the keys by name."""
    from liqload.service.language.presentation import as_json_times
    from liqload.service.store import keys

    with shared.open_service().database.read() as connection:
        print_table([as_json_times(key) for key in keys.listing(connection)])


@keys_app.command("revoke")
def revoke_key(name: str) -> None:
    """Stop a key, and the browser sessions opened with it, at once."""
    from liqload.service.store import keys

    with shared.open_service().database.write() as connection:
        keys.revoke(connection, name)
    note(f"'{name}' is revoked.")


@sources_app.command("list")
def list_sources() -> None:
    """Show how far each source has been read."""
    from liqload.service.jobs import polling
    from liqload.service.language.presentation import Units, present

    print_table(present(polling.statuses(shared.open_service()), Units.FIELD))


@sources_app.command("run")
def run_source(name: str) -> None:
    """Read a source now, and wait for it. Exits 1 if a run fails."""
    from liqload.service.jobs import polling, running
    from liqload.service.store import runs

    service, finished = shared.open_service(), []
    for run in polling.poll(service, polling.source_named(service.settings, name)):
        running.carry_out(service, run["id"])
        while True:  # a worker may have taken it over
            with service.database.read() as connection:
                run = runs.get(connection, run["id"])
            if run["state"] in ("succeeded", "failed"):
                break
            time.sleep(0.2)
        finished.append(run)
    print_table(pick(finished, "id", "name", "state", *runs.COUNTS, "stored", "error"))
    if any(run["state"] == "failed" for run in finished):
        raise typer.Exit(1)
