import gzip
import json

import pytest

from tests.server import copy_database, groupage, in_shell, migrated

FILL = """
from planning.dispatch import watching
from planning.network.kinds import KINDS
from planning.network.uploads.services import keep
from planning.tracking import proofs
from tests.drivers.support import Driver, image
from tests.dispatch.support import settle
from tests.exchange.support import awarded, confirm, neighbours
from tests.support import Request, load, member
coalition, west, east = neighbours(member("Wéstern Example", "west"))
confirm(awarded(coalition, west, east), west, east)
with west.scope:
    keep(KINDS[0], "file", bytes(range(256)), west.user, {})
    load(Request, "reference,origin,destination,weight_kg\\nNow,west,west2,0.001")
    load(Driver, "name\\nExample Driver")
    proofs.keep(proofs.evidence("Example Clerk", signature=image("PNG"), photos=[image()]))
    watching.configure(west.user, is_live=True)
    settle()
print("filled")
"""


def content(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    copy_database(migrated(), folder)
    in_shell(folder, FILL)
    assert groupage(folder, "backup", folder / "backup.gz").returncode == 0
    return folder / "backup.gz"


def test_a_backup_goes_from_sqlite_to_postgresql_and_back_unchanged(
    backup, tmp_path, empty_postgres
):
    on_postgres, again = {"DATABASE_URL": empty_postgres}, tmp_path / "again.gz"
    assert "Restored" in groupage(tmp_path, "restore", backup, **on_postgres).stdout
    groupage(tmp_path, "backup", again, **on_postgres)
    assert content(again) == content(backup)
    assert again.stat().st_mode & 0o077 == 0
    script = "from tests.support import member; print(member('New', 'new').user.pk)"
    assert in_shell(tmp_path, script, **on_postgres) == "3"

    assert "Restored" in groupage(tmp_path / "new", "restore", again).stdout
    groupage(tmp_path / "new", "backup", again)
    assert content(again) == content(backup)


def test_a_database_in_use_is_not_overwritten(backup):
    assert "is in use" in groupage(backup.parent, "restore", backup).stderr


def test_a_backup_that_is_cut_short_restores_nothing(backup, tmp_path):
    lines = gzip.decompress(backup.read_bytes()).splitlines(keepends=True)
    (tmp_path / "short.gz").write_bytes(gzip.compress(b"".join(lines[:-3])))
    copy_database(migrated(), tmp_path)

    assert "Nothing was restored" in groupage(tmp_path, "restore", tmp_path / "short.gz").stderr
    assert "Restored" in groupage(tmp_path, "restore", backup).stdout
