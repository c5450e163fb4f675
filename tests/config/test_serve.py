import signal
import subprocess
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.server import serving, starting
from tests.support import GROUPAGE

fetch = build_opener(ProxyHandler({})).open


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_first_start_leads_to_setup_and_the_worker_ends_with_the_server(tmp_path, stop):
    # Migrating is slow and has no bearing on how the server ends, so one case does it.
    with (starting if stop == signal.SIGINT else serving)(tmp_path) as server:
        assert fetch(f"{server.url}/healthz").status == 200
        assert fetch(server.url).url.endswith("/setup/")
        assert fetch(f"{server.url}/static/groupage.css").status == 200
        assert (tmp_path / "secret_key").stat().st_mode & 0o077 == 0
        server.process.send_signal(stop)
        # The worker shares the pipe, so it closes only when both have ended.
        server.process.communicate(timeout=120)
        assert server.process.returncode == (-stop if stop == signal.SIGKILL else 0)


def test_a_port_in_use_is_named(tmp_path):
    with serving(tmp_path, "--no-worker") as server:
        port = server.url.rpartition(":")[2]
        second = subprocess.run([GROUPAGE, "serve", "--port", port], capture_output=True, text=True)
    assert (second.returncode, port in second.stderr) == (1, True)
