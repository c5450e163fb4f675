"""`groupage map`, and the servers that `groupage serve` keeps."""

import os
import resource
import signal
import subprocess

import osmium
import pytest

from exchange.remote.portal import Portal
from planning.maps import adding, steps
from planning.maps.errors import MapError
from planning.maps.store import Store
from tests.maps import town
from tests.server import environment_for, groupage, new_token, serving, until
from tests.support import DAY, GROUPAGE


@pytest.fixture
def data(tmp_path):
    """With the town as its map, added before there is any database."""
    added = groupage(tmp_path, "map", "add", town.write(tmp_path / "town.osm.pbf"))
    assert "town.osm.pbf: 9 addresses" in added.stdout, added.stderr
    (tmp_path / "groupage.sqlite3").unlink(missing_ok=True)
    return tmp_path


def contents(data):
    return sorted(path.name for path in (data / "maps").iterdir() if path.is_dir())


def test_a_bad_file_or_a_full_disk_leaves_the_old_map_in_use(data):
    before, whole = contents(data), town.write(data / "new.osm.pbf", [{}] * 3).read_bytes()
    osmium.SimpleWriter(data / "bare.osm.pbf").close()
    for name, content in {"cut": whole[:-20], "text": b"<osm/>", "empty": b""}.items():
        (data / f"{name}.osm.pbf").write_bytes(content)

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192))

    for name, words, limit in (
        ("cut", "cut.osm.pbf is damaged", None),
        ("text", "is no .osm.pbf file", None),
        ("empty", "empty.osm.pbf is damaged", None),
        ("bare", "bare.osm.pbf has no roads", None),
        ("absent", "No such file", None),
        ("new", "The disk is full", small_disk),
    ):
        command = [GROUPAGE, "map", "add", data / f"{name}.osm.pbf"]
        options = {"env": environment_for(data), "capture_output": True, "text": True}
        failed = subprocess.run(command, preexec_fn=limit, **options)
        assert failed.returncode == 2
        assert words in failed.stderr
        assert "town.osm.pbf is still in use" in failed.stderr
        assert contents(data) == before
    assert "town.osm.pbf" in groupage(data, "map", "list").stdout
    groupage(data, "map", "remove")
    assert (contents(data), groupage(data, "map", "list").stdout) == ([], "There is no map.\n")


@pytest.mark.parametrize("script", ["kill -9 $$", "echo std::bad_alloc; exit 1"])
def test_a_step_that_runs_out_of_memory_says_so(tmp_path, script):
    with pytest.raises(MapError, match="too little memory"):
        steps.run(["sh", "-c", script], tmp_path)


def test_one_map_is_added_at_a_time_and_a_broken_off_one_is_told(tmp_path):
    store = Store(tmp_path)
    add = adding.reserve(store, "first")
    assert adding.progress(store) == adding.Progress("first")
    with pytest.raises(MapError, match="Another map is being added"):
        adding.reserve(store, "second")
    with pytest.raises(MapError):
        add(tmp_path / "absent", (), print)
    assert "No such file" in adding.progress(store).error
    store.write("progress.json", b'{"name": "third"}')
    assert adding.progress(store).error == adding.BROKEN_OFF


def routers_of(data):
    """The ids of the OSRM processes that serve this test's own maps."""
    listed = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,args="], text=True)
    rows = (line.split() for line in listed.splitlines() if str(data / "maps") in line)
    return {int(pid) for pid, program, *_ in rows if program.endswith("osrm-routed")}


def test_the_servers_come_back_by_themselves_follow_a_new_map_and_end_with_us(data):
    with serving(data) as server:
        api = Portal(server.url, new_token(data))
        for code, (north, east) in town.PLACES.items():
            api.send("POST", "locations/", {"code": code, "latitude": north, "longitude": east})
        api.send("POST", "requests/", {"reference": "R", "origin": "WEST", "destination": "MIDDLE"})

        def planned_km():
            run = api.send("POST", "runs/routes/", {"day": str(DAY), "iterations": 10})["id"]
            until(lambda: api.get(f"runs/{run}/")["ended_at"])
            return pytest.approx(api.get(f"runs/{run}/")["result"]["km"], abs=0.05)

        first = until(lambda: len(found := routers_of(data)) == 2 and found)
        for pid in first:
            os.kill(pid, signal.SIGKILL)
        until(lambda: len(routers_of(data) - first) == 2)

        api.send("POST", "vehicles/", {"name": "T", "start": "WEST", "gross_kg": 40000})
        assert planned_km() == town.ROUND_KM
        old, new = routers_of(data), town.write(data / "raised.osm.pbf", [{}] * 3)
        groupage(data, "map", "add", new).check_returncode()
        assert planned_km() == town.DIRECT_KM
        until(lambda: not routers_of(data) & old)
        assert len(contents(data)) == 1
        server.process.kill()
    until(lambda: not routers_of(data))
