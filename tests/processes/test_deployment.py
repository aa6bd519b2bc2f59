"""The Compose file's own commands and settings, run without Docker."""

import re
import shutil
import subprocess
import sys

import pytest
import yaml

from liqload.service.jobs.mqtt_connection import broker_of
from liqload.service.language.errors import InputError
from liqload.service.settings import Mqtt
from liqload.service.store.database import parse_url
from tests.support.environment import PROJECT
from tests.support.inputs import LOADED, csv_of
from tests.support.network import free_port
from tests.support.processes import LIQLOAD, Process, environment, eventually

SERVICES = yaml.safe_load((PROJECT / "docker-compose.yml").read_text())["services"]
MANUAL = (PROJECT / "docs" / "operating.md").read_text("utf-8")


def test_the_compose_commands_work_together_on_postgresql(tmp_path, postgres_url):
    port = str(free_port())

    def variables(name):
        given = {k: v for k, v in SERVICES[name]["environment"].items() if k != "PGPASSWORD"}
        config = given["LIQLOAD_CONFIG"].replace("/config", str(PROJECT / "deploy" / "config"))
        return given | {"LIQLOAD_DATABASE_URL": postgres_url, "LIQLOAD_CONFIG": config}

    def start(name):
        arguments = [part.replace("8000", port) for part in SERVICES[name]["command"][1:]]
        return Process(tmp_path, LIQLOAD, *arguments, **variables(name))

    key = subprocess.check_output(
        [LIQLOAD, "keys", "create", "admin"], env=environment(**variables("api")), text=True
    )
    with start("api") as api, start("worker"):
        client = api.ready().client
        client.headers["Authorization"] = f"Bearer {key.strip()}"
        check = SERVICES["api"]["healthcheck"]["test"][-1].replace("8000", port)
        subprocess.run([sys.executable, "-c", check], check=True)
        queued = client.post("/v1/runs", files={"file": csv_of({"A" * 50: [LOADED] * 8000}, -9000)})
        assert queued.status_code == 202
        eventually(lambda: client.get(queued.headers["location"]).json()["stored"] == 8000)


def test_compose_hands_over_the_manuals_secrets_and_extras_unchanged(tmp_path):
    if not shutil.which("docker-compose"):
        pytest.skip("needs docker-compose")
    shutil.copy(PROJECT / "docker-compose.yml", tmp_path)
    (tmp_path / ".env").write_text(re.search(r"```dotenv\n(.*?)```", MANUAL, re.S)[1])
    printed = subprocess.check_output(["docker-compose", "config"], text=True)
    services = yaml.safe_load(printed.replace("$$", "$"))["services"]  # it prints each $ twice
    password = "pa$word #1@/"
    assert services["database"]["environment"]["POSTGRES_PASSWORD"] == password
    for each in (services["api"], services["worker"]):
        variables = each["environment"]
        assert variables["PGPASSWORD"] == parse_url(variables["HISTORIAN_URL"]).password == password
        assert each["build"]["args"] == {"EXTRAS": "sqlserver"}


def test_the_manuals_steps_build_the_image_before_they_use_it():
    steps = re.findall(r"```text\n(docker compose .*?)```", MANUAL, re.S)
    assert [each.split()[2] for each in steps] == ["build", "build"]


@pytest.mark.parametrize("password", ["12/secret", "a#secret", "a?secret"])
def test_a_password_that_is_not_percent_encoded_is_refused_and_not_shown(monkeypatch, password):
    monkeypatch.setenv("BROKER", f"mqtt://me:{password}@localhost")
    with pytest.raises(InputError, match="Percent-encode") as of_broker:
        broker_of(Mqtt(url_env="BROKER"))
    with pytest.raises(InputError, match="%40") as of_database:
        parse_url(f"postgresql://me:{password}@secret@localhost/wells")
    assert "secret" not in f"{of_broker.value} {of_database.value}"


def test_the_image_is_not_root_and_no_secret_has_a_default():
    dockerfile = (PROJECT / "Dockerfile").read_text()
    assert re.findall(r"^USER (\S+)", dockerfile, re.M) == ["10001"]
    allowed = (PROJECT / ".dockerignore").read_text().split()
    for sources in re.findall(r"^COPY (?!--from)(.*) \S+$", dockerfile, re.M):
        assert all((PROJECT / name).exists() and f"!{name}" in allowed for name in sources.split())
    for service in SERVICES.values():
        secrets = [value for name, value in service["environment"].items() if "PASSWORD" in name]
        assert secrets and all(value.startswith("${POSTGRES_PASSWORD:?") for value in secrets)


def test_the_image_can_back_up_the_compose_files_server():
    client = re.search(r"postgresql-client-(\d+)", (PROJECT / "Dockerfile").read_text())[1]
    assert int(client) >= int(SERVICES["database"]["image"].removeprefix("postgres:"))


def test_the_alert_rules_name_metrics_that_exist(open_api):
    api = open_api(
        sources=[{"name": "daily", "folder": ".", "cron": "0 6 * * *"}],
        webhooks=[{"url": "http://127.0.0.1/", "secret_env": "UNUSED"}],
    )
    api.get("/healthz")
    (group,) = yaml.safe_load((PROJECT / "deploy" / "prometheus-alerts.yml").read_text())["groups"]
    used = {name for rule in group["rules"] for name in re.findall(r"liqload_\w+", rule["expr"])}
    assert used <= set(re.findall(r"^(?:# TYPE )?(liqload_\w+)", api.get("/metrics").text, re.M))
