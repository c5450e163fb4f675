"""The manual names only pages, pictures, files and buttons that exist."""

import re
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDE = [page for page in PAGES if page.parent.name == "guide"]
PACKAGES = "config", "dashboards", "exchange", "planning"


def name_of(page):
    return str(page.relative_to(ROOT))


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    for link in re.findall(r"\]\((?!http)([^)]*)\)", page.read_text()):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


@cache
def what_pages_can_say():
    kinds = [*((package, "*.py") for package in PACKAGES), ("templates", "*"), ("static", "*.js")]
    files = (file for folder, kind in kinds for file in (ROOT / folder).rglob(kind))
    return "".join(file.read_text() for file in files if file.is_file()).lower()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    broken = [
        (path.name, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_and_every_picture_can_be_taken_again():
    linked = {path for page in PAGES for path, _ in links(page)}
    pictures = set((ROOT / "docs/images").iterdir())
    assert {*PAGES[1:], *pictures} - linked == set()
    script = (ROOT / "tests/browser/pictures.py").read_text()
    assert {file.stem for file in pictures} == set(re.findall(r'take\(page, "([\w-]+)"', script))


@pytest.mark.parametrize("page", GUIDE, ids=name_of)
def test_the_guide_calls_buttons_and_pages_by_their_names(page):
    bold = re.findall(r"\*\*([A-Z][^*]*)\*\*", page.read_text())
    names = {" ".join(part.split()) for text in bold for part in text.split("›")}
    assert {name for name in names if name.lower() not in what_pages_can_say()} == set()


def test_the_architecture_names_files_that_exist():
    files = [f"/{file}" for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    named = re.findall(r"`([\w/]+\.py)`", (ROOT / "docs/architecture.md").read_text())
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in files)] == []
