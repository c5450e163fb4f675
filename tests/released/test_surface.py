"""Whatever a release offered is still on offer."""

import pytest

from tests.released.releases import RELEASES, SNAPSHOTS
from tests.released.surface import api, commands, migrations, python, routes, tables, takeout
from tests.released.surface.facts import breaks, from_text, gather

pytestmark = pytest.mark.parametrize("release", RELEASES)


def snapshot(release, part):
    return from_text((SNAPSHOTS / release / f"{part}.txt").read_text(encoding="utf-8"))


def require_kept(released, facts):
    assert released
    found = breaks(released, gather(facts))
    assert not found, "\n".join(["This breaks a release:", *found])


def test_the_api_keeps_its_operations_and_fields(release):
    require_kept(snapshot(release, "api"), api.facts())


def test_routes_keep_their_names_and_paths(release):
    require_kept(snapshot(release, "routes"), routes.facts())


def test_commands_keep_their_flags(release):
    require_kept(snapshot(release, "commands"), commands.facts())


def test_tables_keep_their_columns(release):
    require_kept(snapshot(release, "tables"), tables.facts())


def test_python_names_keep_their_signatures_and_members(release):
    released = snapshot(release, "python")
    require_kept(released, python.facts({name for name in released if " > " not in name}))


def test_the_takeout_keeps_its_files(release, owner):
    require_kept(snapshot(release, "takeout"), takeout.facts(owner))


def test_no_released_migration_is_edited(release):
    require_kept(snapshot(release, "migrations"), migrations.facts())
