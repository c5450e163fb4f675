"""Where Groupage keeps its files."""

import contextlib
import os
import secrets
import tempfile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_IS_CHECKOUT = not (_PACKAGE / "templates").is_dir()

# A wheel carries the templates and static files inside this package.
ASSETS_DIR = _PACKAGE.parent if _IS_CHECKOUT else _PACKAGE


def data_dir() -> Path:
    default = ASSETS_DIR / "data" if _IS_CHECKOUT else Path.home() / ".local/share/groupage"
    folder = Path(os.environ.get("GROUPAGE_DATA_DIR") or default).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def maps_dir() -> Path:
    return data_dir() / "maps"


def stored_secret(folder: Path) -> str:
    """The installation's secret key, made on first use."""
    path = folder / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # A link appears whole and only once, so processes that start together agree.
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()
