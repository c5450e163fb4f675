"""`groupage serve` as a process of its own, with its real worker."""

import os
import re
import subprocess
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.support import GROUPAGE


@dataclass
class Server:
    process: subprocess.Popen
    url: str
    banner: str
    folder: Path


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


@contextmanager
def serving(folder, *options, **settings):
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
