from importlib import import_module

import grimp
import pytest

from planning.released import MOVED

NAMES = [(f"{package}.{old}", new) for package, own in MOVED.items() for old, new in own.items()]


def test_an_old_name_gives_the_very_module_that_took_its_place():
    assert [old for old, new in NAMES if import_module(old) is not import_module(new)] == []


def test_a_name_that_never_was_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("planning.network.no_such_module")


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("config", "dashboards", "exchange", "planning", cache_dir=None)
    circles = [
        (module, other)
        for module in graph.modules
        for other in graph.find_modules_directly_imported_by(module)
        if other != module and graph.chain_exists(other, module)
    ]
    assert circles == []
