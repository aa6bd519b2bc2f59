"""E-mail and chat messages, from a real process to servers on loopback."""

import html
import re
import time

import pytest
from markdown_it import MarkdownIt

from tests.support.inputs import SLUMPING, STEADY, recent_csv
from tests.support.network import Receiver, certificate, free_port, mail_server
from tests.support.processes import eventually, server

ODD_NAMES = ["<b>@here\\r\\n", "<b>@here\r\n", "a/+/#", "[x](http://x.example)"]
ODD_NAMES += ["*A*_1_`2`", "1. B", "- C", "# D", "&lt;E", "<at>F</at>", "{{DATE(1)}}", "G-1.2"]
FORTY = [*ODD_NAMES, *(f"W{n}" for n in range(28))]
TARGET = '[[notifications]]\nname = "{0}"\nurl_env = "{0}"\ngather_seconds = 1\n'


def deferred(text, unit):
    return float(re.search(rf"deferring about ([\d,]+) {unit}", text)[1].replace(",", ""))


def mail_url(port):
    return f"mailto://127.0.0.1:{port}?from=liqload@site.example&to=team@site.example"


def deliveries(running, **query):
    return running.client.get("/v1/deliveries", params={"limit": 1000} | query).json()["items"]


def assert_lists_all_forty(markdown):
    shown = MarkdownIt().render(markdown).replace("\N{ZERO WIDTH SPACE}", "")
    named = [html.unescape(name) for name in re.findall("<li>(.*): deferring 400", shown)]
    assert sorted(named) == sorted(name.strip() for name in FORTY)
    assert set(re.findall(r"<(\w+)", shown)) == {"p", "ul", "li", "a"}
    assert re.findall('href="(.*?)"', shown) == ["https://wells.example/alerts"]
    assert "- G-1.2: deferring" in markdown


@pytest.mark.parametrize("was_down", [False, True])
def test_forty_wells_that_slump_together_make_one_message(tmp_path, was_down):
    ports = {name: free_port() for name in ("MAIL", "HTTP", "CHAT", "TEAMS")}
    tls = certificate(tmp_path)
    (tmp_path / "liqload.toml").write_text("".join(map(TARGET.format, ports)))
    urls = {
        "MAIL": mail_url(ports["MAIL"]),
        "HTTP": f"json://127.0.0.1:{ports['HTTP']}/secret-path",
        "CHAT": f"mmost://127.0.0.1:{ports['CHAT']}/{'a' * 26}",
        "TEAMS": f"workflows://localhost:{ports['TEAMS']}/flow/signature",
        "REQUESTS_CA_BUNDLE": tls[0],
    }
    settings = {"webhook_retry_seconds": 0.3, "public_url": "https://wells.example/"}
    with server(tmp_path, **urls, **settings) as running:
        client = running.ready().client

        def slump():
            client.post("/v1/runs", files={"file": recent_csv(dict.fromkeys(FORTY, SLUMPING))})

        if was_down:
            slump()
            eventually(
                lambda: sum(bool(each["attempts"]) for each in deliveries(running)) == 40 * 2 * 4
            )
        with (
            mail_server(ports["MAIL"]) as mails,
            Receiver(ports["HTTP"], 200, secret=None) as http,
            Receiver(ports["CHAT"], 200, secret=None) as chat,
            Receiver(ports["TEAMS"], 202, secret=None, tls=tls) as teams,
        ):
            if not was_down:
                slump()
            eventually(lambda: len(deliveries(running, state="delivered")) == 40 * 2 * 4)
        assert "secret-path" not in running.log + str(deliveries(running))

    (mail,), ((*_, posted),), ((*_, chatted),) = mails, http.received, chat.received
    assert mail["subject"] == posted["title"] == "liqload: 40 wells began to slump"
    for text in (mail.get_body(("plain",)).get_content(), posted["message"]):
        assert deferred(text, "Mscf/d") == pytest.approx(40 * 400, rel=1e-3)
        assert all(f"- {name.strip()}: deferring 400 Mscf/d; down 40%" in text for name in FORTY)
        assert text.strip().endswith("https://wells.example/alerts")
    assert "<b>" not in str(mail.get_body(("html",)) or "")
    ((*_, card),) = teams.received
    card = card["attachments"][0]["content"]
    assert "entities" not in card["msteams"]  # which are mentions
    for text in (chatted["text"], card["body"][-1]["text"]):
        assert not any(live in text for live in ("@here", "<b>", "http://", "{{"))
        assert_lists_all_forty(text)


def test_a_field_gets_its_own_wells_unless_snoozed_and_its_report_on_the_cron(tmp_path):
    with Receiver(status=200, secret=None) as news, Receiver(status=200, secret=None) as reports:
        (tmp_path / "liqload.toml").write_text(
            f"""{TARGET.format("NEWS")}field = "North"
            {TARGET.format("REPORTS")}events = []
            report = "*/3 * * * * *"
            units = "metric"
            """
        )
        urls = {"NEWS": news.url, "REPORTS": reports.url}
        with server(tmp_path, **{k: v.replace("http", "json") for k, v in urls.items()}) as running:
            client = running.ready().client
            client.post("/v1/runs", files={"file": recent_csv({"Known": STEADY}, 3, "North")})
            client.put("/v1/wells/Known/snooze", json={"until": "2199-01-01"})
            for field, wells in {"South": ["Other"], "North": ["Known", "New 1"]}.items():
                readings = recent_csv(dict.fromkeys(wells, SLUMPING), field=field)
                client.post("/v1/runs", files={"file": readings})
            eventually(lambda: any("New slumps: 3" in m["message"] for *_, m in reports.received))
            time.sleep(1.5)
            assert "report" not in client.get("/v1/events").text
    ((*_, alert),), (*_, report) = news.received, reports.received[-1]
    assert alert["title"] == "liqload: New 1 began to slump"
    assert alert["message"].endswith("/wells/New%201")
    assert "Of 3 wells, 3 loading and 0 down, deferring about" in report["message"]
    assert deferred(report["message"], "Sm3/d") == pytest.approx(33_980, rel=1e-3)


def test_the_test_command_says_whether_each_was_taken(tmp_path, cli, monkeypatch):
    (tmp_path / "liqload.toml").write_text(TARGET.format("MAIL"))
    assert "MAIL is not set" in cli("notifications", "test").err
    monkeypatch.setenv("MAIL", mail_url(port := free_port()))
    assert cli("notifications", "test").code == 1
    with mail_server(port) as mails:
        assert cli("notifications", "test", "MAIL").code == 0
    assert [each["subject"] for each in mails] == ["liqload: this is a test"]
