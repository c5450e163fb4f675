"""Writes down what the code offers, a file for each part."""

from tests.released.surface import (
    api,
    commands,
    migrations,
    offered,
    python,
    routes,
    tables,
    takeout,
)
from tests.released.surface.facts import as_text, gather
from tests.support import member


def write(folder):
    parts = {
        "api": api.facts(),
        "commands": commands.facts(),
        "migrations": migrations.facts(),
        "python": python.facts(offered.names()),
        "routes": routes.facts(),
        "tables": tables.facts(),
        "takeout": takeout.facts(member("Example Freight", "owner")),
    }
    for name, facts in parts.items():
        (folder / f"{name}.txt").write_text(as_text(gather(facts)), encoding="utf-8")
