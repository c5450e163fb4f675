import os
import re
import subprocess
from pathlib import Path

from tests.server import new_token, serving

ROOT = Path(__file__).parents[2]


def test_the_manuals_calls_lead_from_files_to_an_accepted_plan(tmp_path):
    [script] = re.findall(
        r"```sh\n(.*?)```", (ROOT / "docs/reference/api.md").read_text(), re.DOTALL
    )
    with serving(tmp_path) as server:
        environment = os.environ | {"SERVER": server.url, "TOKEN": new_token(tmp_path)}
        command = ["bash", "-euo", "pipefail", "-c", script]
        printed = subprocess.check_output(
            command, cwd=ROOT, env=environment, text=True, timeout=300
        )

    assert '"new":12' in printed
    assert "2 left out" in printed
    assert printed.count(",delivery,") == 10
