from datetime import datetime
from typing import Annotated, Literal

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.terminal import note, pick, print_table
from liqload.service.language.errors import InputError

app = typer.Typer()
keys_app = typer.Typer(no_args_is_help=True)
sources_app = typer.Typer(no_args_is_help=True)
notifications_app = typer.Typer(no_args_is_help=True)
webhooks_app = typer.Typer(no_args_is_help=True)
app.add_typer(webhooks_app, name="webhooks", help="The webhooks in the settings.")
app.add_typer(notifications_app, name="notifications", help="E-mail and chat messages.")
app.add_typer(keys_app, name="keys", help="API keys.")
app.add_typer(sources_app, name="sources", help="The scheduled sources in the settings.")

_Host = Annotated[str, typer.Option(help="Any but a loopback address needs an API key to exist.")]
_Port = Annotated[int, typer.Option(min=0, max=65535)]


@app.command()
def demo(host: _Host = "127.0.0.1", port: _Port = 8000) -> None:
    """Score the bundled data into liqload-demo.db, print a summary, then serve it."""
    from liqload.service.cli.demo import prepare_demo
    from liqload.service.server import serving

    serving.serve(prepare_demo(), host, port)


@app.command()
def serve(host: _Host = "127.0.0.1", port: _Port = 8000) -> None:
    """Serve the API and pages, and by default run the scheduler."""
    from liqload.service.server import serving

    serving.serve(shared.open_service(), host, port)


@app.command()
def worker() -> None:
    """Run the scheduler and queues alone."""
    from liqload.service.server import serving

    serving.work(shared.open_service())


@keys_app.command("create")
def create_key(name: str, scope: Literal["read", "write"] = "write") -> None:
    """Print a new key, once. From now on the service needs a key."""
    from liqload.service.actions import keys

    key = keys.create(shared.open_service(), name, scope)
    note(f"A {scope} key for '{name}'. Keep it now: it cannot be shown again.")
    print(key)


@keys_app.command("list")
def list_keys() -> None:
    """List the keys by name."""
    from liqload.service.actions import keys
    from liqload.service.language.presentation import as_json_times

    print_table([as_json_times(key) for key in keys.listing(shared.open_service())])


@keys_app.command("revoke")
def revoke_key(name: str) -> None:
    """Stop a key, and the browser sessions opened with it, at once."""
    from liqload.service.actions import keys

    keys.revoke(shared.open_service(), name)
    note(f"'{name}' is revoked.")


@sources_app.command("list")
def list_sources() -> None:
    """Show how far each source has been read."""
    from liqload.service.actions import sources
    from liqload.service.language.presentation import Units, present

    print_table(present(sources.statuses(shared.open_service()), Units.FIELD))


@sources_app.command("run")
def run_source(
    name: str,
    since: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="For a query: go back to this day."),
    ] = None,
) -> None:
    """Read a source now, and wait for it. Exits 1 if a run fails."""
    from liqload.service.actions import sources
    from liqload.service.store.runs import COUNTS

    service = shared.open_service()
    source = sources.source_named(service.settings, name)
    finished = sources.read_now(service, source, since.date() if since else None)
    print_table(pick(finished, "id", "name", "state", *COUNTS, "stored", "error"))
    if any(run["state"] == "failed" for run in finished):
        raise typer.Exit(1)


@webhooks_app.command("list")
def list_webhooks() -> None:
    """Show what is waiting for each, and whether it has been stopped."""
    from liqload.service.actions import events
    from liqload.service.language.presentation import Units, present

    print_table(present(events.webhooks(shared.open_service()), Units.FIELD))


@webhooks_app.command("resume")
def resume_webhooks(
    name: Annotated[str | None, typer.Argument(help="By default, all of them.")] = None,
) -> None:
    """Send what is waiting now, even to a webhook that has answered 410."""
    from liqload.service.actions import events

    events.resume(shared.open_service(), name)
    note("Resumed. A worker will send what is waiting.")


@notifications_app.command("test")
def test_notifications(
    name: Annotated[str | None, typer.Argument(help="By default, all of them.")] = None,
) -> None:
    """Send a test message now. Exits 1 if one is not taken."""
    from liqload.service.jobs import notifications

    settings, has_failed = shared.settings_with(None), False
    if not (chosen := [notifications.named(settings, name)] if name else settings.notifications):
        raise InputError("the settings have no [[notifications]]")
    for each in chosen:
        error = notifications.send_test(settings, each).error
        note(f"{each.name}: {error or 'sent'}")
        has_failed |= bool(error)
    raise typer.Exit(has_failed)
