"""Commands that run the service, and manage its keys, sources, webhooks and notifications."""

from datetime import datetime
from typing import Annotated

import typer

from liqload.service.cli import options as shared
from liqload.service.cli.help import subcommands
from liqload.service.cli.terminal import note, pick, print_table
from liqload.service.language.errors import InputError
from liqload.service.language.roles import Scope

app = typer.Typer()
webhooks_app = subcommands(
    app, "webhooks", "List or resume the webhooks that are named in the settings."
)
notifications_app = subcommands(app, "notifications", "Test the e-mail and chat notifications.")
keys_app = subcommands(app, "keys", "Create, list and revoke API keys.")
sources_app = subcommands(
    app, "sources", "List or read the scheduled sources of readings that are named in the settings."
)

_Host = Annotated[
    str,
    typer.Option(
        help="The address to listen on. To use any but a loopback address, such as 127.0.0.1, "
        "first create an API key or set up single sign-on."
    ),
]
_Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")]


@app.command()
def demo(host: _Host = "127.0.0.1", port: _Port = 8000) -> None:
    """Try liqload on its bundled data, which is scored into liqload-demo.db.

    It prints a summary, and then serves the pages and the API.
    """
    from liqload.service.cli.demo import prepare_demo
    from liqload.service.server import serving

    serving.serve(prepare_demo(), host, port)


@app.command()
def serve(host: _Host = "127.0.0.1", port: _Port = 8000) -> None:
    """Serve the pages and the API and, by default, do the background work of a worker too."""
    from liqload.service.server import serving

    serving.serve(shared.open_service(), host, port)


@app.command()
def worker() -> None:
    """Do only the background work, such as importing scheduled readings and sending alerts."""
    from liqload.service.server import serving

    serving.work(shared.open_service())


@keys_app.command("create")
def create_key(
    name: Annotated[str, typer.Argument(help="A name for the key, such as who will use it.")],
    scope: Annotated[
        Scope,
        typer.Option(
            help="A read key can only look. An operator key can also note actions, acknowledge "
            "and snooze. A write key can make any change."
        ),
    ] = "write",
) -> None:
    """Create an API key and print it, this once only. From then on, the service needs a key."""
    from liqload.service.use_cases import keys

    key = keys.create(shared.open_service(), name, scope)
    note(f"The {scope} key for '{name}'. Keep it now: it cannot be shown again.")
    print(key)


@keys_app.command("list")
def list_keys() -> None:
    """List the API keys by name."""
    from liqload.service.language.presentation import as_json_times
    from liqload.service.use_cases import keys

    print_table([as_json_times(key) for key in keys.listing(shared.open_service())])


@keys_app.command("revoke")
def revoke_key(name: Annotated[str, typer.Argument(help="The name of the key.")]) -> None:
    """Revoke an API key at once, and end the browser sessions that were opened with it."""
    from liqload.service.use_cases import keys

    keys.revoke(shared.open_service(), name)
    note(f"'{name}' is revoked.")


@sources_app.command("list")
def list_sources() -> None:
    """List the scheduled sources of readings, and how far each has been read."""
    from liqload.service.language.presentation import Units, present
    from liqload.service.use_cases import sources

    print_table(present(sources.statuses(shared.open_service()), Units.FIELD))


@sources_app.command("run")
def run_source(
    name: Annotated[str, typer.Argument(help="The name of the source in the settings.")],
    since: Annotated[
        datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            help="If the source is a database query, read again from this day.",
        ),
    ] = None,
) -> None:
    """Import a scheduled source's new readings now, and wait. Exit with code 1 if that fails."""
    from liqload.service.store.runs import COUNTS
    from liqload.service.use_cases import sources

    service = shared.open_service()
    source = sources.source_named(service.settings, name)
    finished = sources.read_now(service, source, since.date() if since else None)
    print_table(pick(finished, "id", "name", "state", *COUNTS, "stored", "error"))
    if any(run["state"] == "failed" for run in finished):
        raise typer.Exit(1)


@webhooks_app.command("list")
def list_webhooks() -> None:
    """List the webhooks, with what is waiting to be sent to each and whether it is stopped."""
    from liqload.service.language.presentation import Units, present
    from liqload.service.use_cases import events

    print_table(present(events.webhooks(shared.open_service()), Units.FIELD))


@webhooks_app.command("resume")
def resume_webhooks(
    name: Annotated[
        str | None, typer.Argument(help="The webhook to resume. By default, all are resumed.")
    ] = None,
) -> None:
    """Have a worker send webhooks what is waiting, even one that answered 410 Gone."""
    from liqload.service.use_cases import events

    events.resume(shared.open_service(), name)
    note("Resumed. A worker will send what is waiting.")


@notifications_app.command("test")
def test_notifications(
    name: Annotated[
        str | None, typer.Argument(help="The notification to test. By default, all are tested.")
    ] = None,
) -> None:
    """Send a test message by e-mail and chat. Exit with code 1 if one is not accepted."""
    from liqload.service.jobs import notifications

    settings, has_failed = shared.settings_with(None), False
    if not (chosen := [notifications.named(settings, name)] if name else settings.notifications):
        raise InputError("the settings have no [[notifications]]")
    for each in chosen:
        error = notifications.send_test(settings, each).error
        note(f"{each.name}: {error or 'sent'}")
        has_failed |= bool(error)
    raise typer.Exit(has_failed)
