"""The prepared maps in the data folder, and which of them the server uses."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import TYPE_CHECKING

import msgspec

from .sizes import Limits, Size

if TYPE_CHECKING:
    from .addresses.finding import Addresses

# Of what is prepared. It is part of each map's id, so a new number has maps prepared anew.
FORMAT = 1
MADE_UP = "made-up-town.osm.pbf"


class Facts(msgspec.Struct, frozen=True):
    name: str
    prepared_at: datetime
    latitude: float  # Of a road in its midst.
    longitude: float
    addresses: int
    streets: int
    limits: Limits


@dataclass(frozen=True, slots=True)
class Map:
    folder: Path

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def facts(self) -> Facts:
        return _facts(self.folder)

    @property
    def is_made_up(self) -> bool:
        """The demo's town, which owes OpenStreetMap nothing but its format."""
        return self.facts.name == MADE_UP

    @property
    def extract(self) -> Path:
        """It is kept, since a vehicle of a new size needs roads of its own."""
        return self.folder / "extract.osm.pbf"

    @property
    def addresses(self) -> Path:
        return self.folder / "addresses.sqlite3"

    @property
    def streets(self) -> Path:
        return self.folder / "streets.sqlite3"

    def graph(self, size: Size) -> Path:
        return self.folder / "roads" / size.name

    def sizes(self) -> list[Size]:
        """Those whose roads are ready."""
        return sorted(Size.named(folder.name) for folder in self.folder.glob("roads/[0-9]*"))

    def megabytes(self) -> float:
        files = [*self.folder.iterdir(), *self.folder.glob("roads/[0-9]*/*")]
        return sum(path.stat().st_size for path in files) / 1e6


@lru_cache(maxsize=8)
def _facts(folder: Path) -> Facts:
    return msgspec.json.decode((folder / "facts.json").read_bytes(), type=Facts)


@dataclass(frozen=True, slots=True)
class Store:
    folder: Path

    def current(self) -> Map | None:
        try:
            return self.find((self.folder / "current").read_text())
        except FileNotFoundError:
            return None

    def find(self, id: str) -> Map | None:
        return Map(self.folder / id) if (self.folder / id / "facts.json").exists() else None

    def all(self) -> list[Map]:
        return [Map(facts.parent) for facts in sorted(self.folder.glob("[0-9]*/facts.json"))]

    def use(self, new: Map) -> None:
        """The map that it replaces is deleted."""
        old = self.current()
        self.write("current", new.id.encode())
        if old and old != new:
            self.remove(old)

    def remove(self, old: Map) -> None:
        if old == self.current():
            (self.folder / "current").unlink()
        (old.folder / "facts.json").unlink(missing_ok=True)
        shutil.rmtree(old.folder, ignore_errors=True)

    def write(self, name: str, content: bytes) -> None:
        """Readers see the old content or the new."""
        with NamedTemporaryFile(dir=self.folder, prefix=".", delete=False) as draft:
            draft.write(content)
        Path(draft.name).replace(self.folder / name)


# Set for the whole process, by the server's settings or by a command's option.
_source: Store | Map | None = None


def configure(source: Store | Map | None) -> None:
    global _source
    _source = source


@contextmanager
def using(source: Store | Map | None) -> Iterator[None]:
    before = _source
    configure(source)
    try:
        yield
    finally:
        configure(before)


def in_use() -> Map | None:
    return _source.current() if isinstance(_source, Store) else _source


def address_book() -> "Addresses | None":
    if (found := in_use()) is None:
        return None
    from .addresses.finding import Addresses  # Most commands have no map, and start sooner.

    return Addresses(found.addresses)
