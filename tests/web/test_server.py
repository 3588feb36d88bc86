"""`osa ui` as a process."""

import http.client
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import pytest

import osa_runner as api
from support import OSA, osa, wait_until


@contextmanager
def served(command, **options):
    """The process, with the port and the token that its first line gives."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes, **options) as process:
        try:
            line = process.stdout.readline()
            found = re.fullmatch(r"http://127\.0\.0\.1:(\d+)/\?token=([0-9a-f]{48})\n", line)
            yield process, int(found[1]), found[2]
        finally:
            process.kill()


def status_of(port, path):
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("GET", path)
        return connection.getresponse().status


def test_it_serves_on_loopback_until_it_is_interrupted():
    with served([*OSA, "ui", "--no-browser", "--port", "0"]) as (process, port, token):
        assert status_of(port, f"/?token={token}") == 200
        assert status_of(port, "/") == 401
        sockets = psutil.Process(process.pid).net_connections()
        assert [tuple(s.laddr) for s in sockets if s.status == "LISTEN"] == [("127.0.0.1", port)]
        process.send_signal(signal.SIGINT)
        out, errors = process.communicate()
    assert (process.returncode, out) == (130, "")
    assert errors.endswith("Stopped. Stored runs are kept.\n")
    assert list(Path().iterdir()) == []


@pytest.mark.slow
def test_the_function_opens_a_browser_with_no_token_on_its_command_line(tmp_path):
    browser = tmp_path / "browser"
    browser.write_text('#!/bin/sh\necho "$1" > opening && mv opening opened\n')
    browser.chmod(0o755)
    script = [sys.executable, "-c", "import osa_runner; osa_runner.ui(port=0); print('back')"]
    with served(script, env={**os.environ, "BROWSER": str(browser)}) as (process, _, token):
        wait_until(Path("opened").exists)
        page = Path(Path("opened").read_text().strip().removeprefix("file://"))
        assert token not in str(page)
        assert token in page.read_text()
        assert page.parent.stat().st_mode & 0o077 == 0
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0] == "back\n"
    assert not page.exists()


def test_a_port_that_is_taken_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        errors = osa("ui", "--port", port, status=2).stderr
    assert f"port {port}: another program uses it; choose another --port" in errors
    assert "--port is from 0 to 65535" in osa("ui", "--port", 70000, status=2).stderr


def test_a_file_that_is_no_database_is_refused_before_any_address_is_printed():
    Path("runs.db").write_text("Some notes.\n" * 100)
    done = osa("ui", "--port", 0, status=2)
    assert (done.stdout, "not an SQLite database" in done.stderr) == ("", True)


def test_a_missing_extra_gets_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    with pytest.raises(api.OsaError, match=re.escape("pip install '.[ui]'")):
        api.ui()
