"""`groupage serve` as a process of its own, with its real worker."""

import os
import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass

from tests.support import GROUPAGE


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    banner: str


@contextmanager
def serving(folder, *options):
    ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "BROKER_URL")
    environment = {name: value for name, value in os.environ.items() if name not in ours}
    process = subprocess.Popen(
        [GROUPAGE, "serve", "--port=0", *options],
        env=environment | {"GROUPAGE_DATA_DIR": str(folder)},
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        banner = ""
        while "Ctrl-C" not in banner:
            line = process.stdout.readline()
            assert line, f"The server ended after: {banner}"
            banner += line
        yield Server(process, re.search(r"http://[\d.:]+", banner)[0], banner)
    finally:
        process.terminate()
        process.wait(60)
        process.stdout.close()
