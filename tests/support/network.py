"""Receivers and a cuttable proxy, all on loopback."""

import base64
import email.policy
import json
import shutil
import socket
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from aiosmtpd.controller import Controller
from standardwebhooks import Webhook

SECRET = "whsec_" + base64.b64encode(b"only for these tests, 32 bytes..").decode()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def certificate(folder):
    """The paths of a self-signed one for localhost, and of its key."""
    public, private = folder / "localhost.crt", folder / "localhost.key"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost"
    command += " -addext subjectAltName=DNS:localhost,IP:127.0.0.1"
    command += " -addext basicConstraints=critical,CA:TRUE"
    if not shutil.which("openssl"):
        pytest.skip("needs openssl")
    (config := folder / "openssl.cnf").write_text("[req]\ndistinguished_name = req\n")
    files = ["-config", config, "-out", public, "-keyout", private]
    subprocess.run([*command.split(), *files], check=True, capture_output=True)
    return public, private


class Receiver:
    """Keeps (path, webhook-id, event) of each message whose signature holds, if it needs one.

    Its `status`, `headers` and `delay_s` may be changed while it runs.
    """

    def __init__(self, port=0, status=204, secret=SECRET, tls=None, answer=b""):
        self.status, self.headers, self.delay_s = status, {"Location": "/elsewhere"}, 0
        self.received, self.times, receiver = [], [], self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["content-length"]))
                event = (
                    Webhook(secret).verify(body, dict(self.headers)) if secret else json.loads(body)
                )
                receiver.times.append(time.time())
                receiver.received.append((self.path, self.headers["webhook-id"], event))
                time.sleep(receiver.delay_s)
                self.send_response(receiver.status)
                for name, value in receiver.headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(answer)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", port), Handler)
        self.url = f"http{'s' * bool(tls)}://127.0.0.1:{self._server.server_port}/hook"
        if tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(*tls)
            self._server.socket = context.wrap_socket(self._server.socket, server_side=True)

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


@contextmanager
def mail_server(port):
    """Gives the list of messages that it has taken."""
    received = []

    class Handler:
        async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
            received.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    controller = Controller(Handler(), hostname="127.0.0.1", port=port)
    controller.start()
    try:
        yield received
    finally:
        controller.stop()


class Proxy:
    def __init__(self, target):
        self._target, self.port, self._sockets = target, free_port(), []

    def connect(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self._sockets.append(listener)
        threading.Thread(target=self._accept, args=(listener,), daemon=True).start()

    def cut(self):
        while self._sockets:
            with suppress(OSError), self._sockets.pop(0) as each:
                each.shutdown(socket.SHUT_RDWR)

    def _accept(self, listener):
        with suppress(OSError):
            while True:
                pair = listener.accept()[0], socket.create_connection(self._target)
                self._sockets += pair
                for ends in (pair, pair[::-1]):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    @staticmethod
    def _pump(source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
