"""OSRM's own programs: where they are, and running any child so that it ends with us."""

import os
import subprocess
import sys
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from filelock import FileLock

from .errors import MapError

VERSION = "26.10.0"
# Of its wheels for Linux on x86-64 and on ARM, and for macOS.
HASHES = (
    "840d6f82812eb9f9e17c71eb9083dfa15f3be2bfec4965c32aefa48b00d3a951",
    "df2d386949756b3de034662d2abb378ff1d60ee9b0d5e33c0da4080dc29164a4",
    "70b36c422a972225e26c38789197f5b018459ebbdfacc244dd968dee859a721b",
)
# The child's input is a pipe from us, which closes even if we are killed. A shell waits for that,
# and then ends the child's process group.
TETHER = 'exec 3<&0; (read _ <&3; kill 0) >/dev/null 2>&1 & exec "$@" 3<&-'


def start(command: Sequence[object], **options: Any) -> "subprocess.Popen[str]":
    tethered = ["/bin/sh", "-c", TETHER, "sh", *map(str, command)]
    return subprocess.Popen(
        tethered,
        stdin=subprocess.PIPE,
        start_new_session=True,
        text=True,
        errors="replace",
        **options,
    )


def stop(child: "subprocess.Popen[str]") -> None:
    child.kill()  # None of them has anything to save.
    child.wait()
    for pipe in filter(None, (child.stdin, child.stdout)):
        pipe.close()


@cache
def osrm_folder(maps: Path) -> Path:
    """The wheel needs Python 3.12, but its programs need none. So on 3.11 it is fetched apart."""
    if (installed := find_spec("osrm")) and installed.origin:
        return Path(installed.origin).parent
    beside_us, in_data = (
        parent / f"osrm-{VERSION}" for parent in (Path(sys.prefix, "share"), maps)
    )
    target = next((found for found in (beside_us, in_data) if found.exists()), None)
    if target is None:
        is_ours = sys.prefix != sys.base_prefix and os.access(sys.prefix, os.W_OK)
        target = beside_us if is_ours else in_data
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(f"{target}.lock"):
            if not target.exists():
                _fetch(target)
    return target / "osrm"


def _fetch(target: Path) -> None:
    with TemporaryDirectory(dir=target.parent, prefix=".") as scratch:
        wanted, draft = Path(scratch, "requirements.txt"), Path(scratch, "package")
        wanted.write_text(
            f"osrm-bindings=={VERSION}" + "".join(f" --hash=sha256:{h}" for h in HASHES)
        )
        options = "--no-deps", "--only-binary=:all:", "--python-version=3.12", "--no-compile"
        command = [
            sys.executable,
            "-m",
            "pip",
            "install",
            *options,
            f"--target={draft}",
            f"-r{wanted}",
        ]
        if subprocess.run(command, capture_output=True).returncode:
            raise MapError(
                f"OSRM's programs could not be fetched: pip could not install osrm-bindings "
                f"{VERSION}. That needs pip, access to PyPI, and Linux or a Mac with an ARM "
                "processor. On Python 3.12 or later they are installed with Groupage."
            )
        draft.rename(target)
