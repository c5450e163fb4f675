"""The guard tells a break from growth."""

import argparse
from dataclasses import make_dataclass
from enum import StrEnum

import pytest

from tests.released.releases import RELEASES
from tests.released.surface import api, commands, python
from tests.released.surface.facts import as_text, breaks, from_text, gather, one_of


def compared(released, present):
    return breaks(from_text(as_text(gather(released))), gather(present))


def test_there_is_a_release_to_guard():
    assert RELEASES


def test_values_with_separators_survive_the_file():
    surface = gather([("a:b > c", one_of(["x, y: z", "", None])), ("d", [])])
    assert from_text(as_text(surface)) == surface


@pytest.mark.parametrize(
    ("present", "found"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, []),
        (lambda a=0, b=1: 0, []),
        (lambda a: 0, ["f > b is gone"]),
        (lambda a, b: 0, ["f > b has become required"]),
        (lambda a, b=1, *, c: 0, ["f > c is new and required"]),
        (lambda a, c=2, b=1: 0, ["f > b has lost position 2"]),
        (lambda a, *, b=1: 0, ["f > b has lost position 2"]),
        (lambda a, /, b=1: 0, ["f > a has lost keyword"]),
    ],
)
def test_functions(present, found):
    assert compared(python.of_value("f", lambda a, b=1: 0), python.of_value("f", present)) == found


def row(*fields, **members):
    return make_dataclass("Row", fields, namespace=members)


@pytest.mark.parametrize(
    ("released", "present", "found"),
    [
        (StrEnum("E", "A B"), StrEnum("E", "C A B"), []),
        (StrEnum("E", "A B"), StrEnum("E", "A"), ["C > B is gone"]),
        (StrEnum("E", "A"), StrEnum("E", {"A": "x"}), ['C > A has lost ="a"']),
        (row("a"), row("a", ("b", int, 0), go=lambda self, to: 0), []),
        (row("a"), row("a", "b"), ["C > b is new and required"]),
        (row("a", size=property(len)), row("a"), ["C > size is gone"]),
        (row(go=lambda self, to: 0), row(), ["C > go is gone"]),
    ],
)
def test_classes(released, present, found):
    assert compared(python.of_value("C", released), python.of_value("C", present)) == found


def test_a_name_that_cannot_be_imported_is_gone():
    names = {"planning.nowhere.f", "planning.runs.services.nothing"}
    found = compared([(name, []) for name in names], python.facts(names))
    assert found == [f"{name} is gone" for name in sorted(names)]


def schema(component="Thing", required=("id",), status="200", **fields):
    fields = {"id": {"type": "integer"}, "way": {"enum": ["in", "out"]}} | fields
    thing = {"properties": {name: f for name, f in fields.items() if f}, "required": required}
    reference = {"$ref": f"#/components/schemas/{component}"}
    body = {"content": {"application/json": {"schema": reference}}}
    paths = {"/": {"put": {"requestBody": body, "responses": {status: body}}}}
    return api.of_schema({"paths": paths, "components": {"schemas": {component: thing}}})


@pytest.mark.parametrize(
    ("change", "found"),
    [
        ({"component": "Renamed"}, []),
        ({"way": {"enum": ["in", "out", "over"]}}, []),
        ({"more": {"properties": {"x": {}}, "required": ["x"]}}, []),
        ({"parent": {"$ref": "#/components/schemas/Thing"}}, []),
        ({"status": "201"}, ["200 is gone"]),
        ({"way": None}, ["200 > way is gone", "body > way is gone"]),
        ({"way": {"enum": ["in"]}}, ['200 > way has lost ="out"', 'body > way has lost ="out"']),
        ({"id": {"type": "string"}}, ["200 > id has lost integer", "body > id has lost integer"]),
        ({"id": {"type": "integer", "nullable": True}}, ["200 > id has become nullable"]),
        ({"required": ()}, ["200 > id has become omissible"]),
        ({"required": ("id", "way")}, ["body > way has become required"]),
        ({"required": ("id", "x"), "x": {"type": "string"}}, ["body > x is new and required"]),
    ],
)
def test_the_api(change, found):
    assert compared(schema(), schema(**change)) == [f"PUT / > {line}" for line in found]


def command(*spellings, **options):
    parser = argparse.ArgumentParser()
    parser.add_subparsers().add_parser("go").add_argument(*spellings, **options)
    return commands.of_parser("c", parser)


@pytest.mark.parametrize(
    ("spellings", "options", "found"),
    [
        (["--aim", "--way"], {"choices": "abc"}, []),
        (["--aim"], {"choices": "ab"}, ["--way is gone"]),
        (["--way"], {"choices": "a"}, ['--way has lost ="b"']),
        (["--way"], {"choices": "ab", "required": True}, ["--way has become required"]),
    ],
)
def test_commands(spellings, options, found):
    got = compared(command("--way", choices="ab"), command(*spellings, **options))
    assert got == [f"c > go > {line}" for line in found]
