"""`groupage serve` as a process of its own, with its real worker."""

import os
import re
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from config.demo.dispatch import PAST_DAYS
from tests.once import once
from tests.support import GROUPAGE

DATABASE = "groupage.sqlite3"
PATIENCE_SECONDS = 300  # A first worker may have to compile.


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    banner: str
    folder: Path


def until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never came about."
        time.sleep(0.2)
    return found


def environment_for(folder, **settings):
    ours = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "BROKER_URL")
    inherited = {name: value for name, value in os.environ.items() if name not in ours}
    return inherited | {"GROUPAGE_DATA_DIR": str(folder)} | settings


def groupage(folder, *arguments, **settings):
    environment = environment_for(folder, **settings)
    return subprocess.run([GROUPAGE, *arguments], env=environment, capture_output=True, text=True)


def demo_token(folder, login):
    script = f"""
from django.contrib.auth.models import User
from planning.carriers import scoping, services
[member] = services.memberships_of(User.objects.get(username="{login}@demo.example"))
with scoping.carrier_scope(member.carrier):
    print(services.create_token(member, "Tests"))
"""
    return in_shell(folder, script)


def new_token(folder):
    """For the owner of a new carrier."""
    script = """
from tests.support import create_token, member
owner = member("Example Freight", "owner")
with owner.scope:
    print(create_token(owner.membership, "Tests"))
"""
    return in_shell(folder, script)


def in_shell(folder, script, **settings):
    """The last word that the script prints."""
    script = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})\n{script}"
    command = [GROUPAGE, "manage", "shell", "--no-imports", "--command", script]
    return subprocess.check_output(
        command, env=environment_for(folder, **settings), text=True
    ).split()[-1]


@once
def migrated(folder):
    groupage(folder, "manage", "migrate").check_returncode()


@once
def lived_in_demo(folder):
    """As a server leaves it whose worker has made the courier's past days."""
    # A past day's references are H, the date and a number, and each day is one transaction.
    days = (
        "SELECT count(DISTINCT substr(reference, 1, 7)) FROM network_request"
        " WHERE reference GLOB 'H[0-9][0-9][0-9][0-9][0-9][0-9]-*'"
    )
    with starting(folder, "--demo"), closing(sqlite3.connect(folder / DATABASE)) as database:
        until(lambda: database.execute(days).fetchone()[0] >= PAST_DAYS)


def copy_database(source, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for file in source.glob(f"{DATABASE}*"):  # A process that was killed leaves its log.
        shutil.copy(file, folder)
    if (source / "demo-maps").exists():
        shutil.copytree(source / "demo-maps", folder / "demo-maps")
    shutil.copy(source / "secret_key", folder)  # Links are shown only under the key that made them.


def serving(folder, *options, **settings):
    """Where there is no database yet, on a copy of one that a first start would have made."""
    if "DATABASE_URL" not in settings and not (folder / DATABASE).exists():
        copy_database(lived_in_demo() if "--demo" in options else migrated(), folder)
    return starting(folder, *options, **settings)


@contextmanager
def starting(folder, *options, **settings):
    """On the folder just as it is."""
    process = subprocess.Popen(
        [GROUPAGE, "serve", "--port=0", *options],
        env=environment_for(folder, **settings),
        stdout=subprocess.PIPE,
        text=True,
    )
    try:
        banner = ""
        while "Ctrl-C" not in banner:
            line = process.stdout.readline()
            assert line, f"The server ended after: {banner}"
            banner += line
        yield Server(process, re.search(r"http://[\d.:]+", banner)[0], banner, folder)
    finally:
        process.terminate()
        process.wait(60)
        process.stdout.close()
