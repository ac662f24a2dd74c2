"""Programs written against a release keep working: its public names, its examples and its manual's code.

A program that a later release has unchanged is kept only in that release's folder.
"""

import re
import runpy
import tomllib
from pathlib import Path

import pytest

import hybrid

from ..test_examples import NEEDS
from ..test_structure import public_names

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/public_names.txt"))
VERSIONS = {"005d431": "0.1.0", "0c20f9b": "0.1.0", "2abb7d6": "0.2.0"}


def programs(kind):
    return [pytest.param(path, id=f"{path.parts[-3]}-{path.stem}") for path in sorted(HERE.glob(f"*/{kind}/*.py"))]


@pytest.mark.parametrize("path", programs("examples"))
def test_an_example_prints_what_it_did(path, capsys):
    pytest.importorskip(NEEDS.get(path.stem, "hybrid"))
    runpy.run_path(str(path), run_name="__main__")
    assert re.search(tomllib.loads(path.with_name("output.toml").read_text())[path.stem], capsys.readouterr().out)


@pytest.mark.parametrize("path", programs("manual"))
def test_the_assertions_of_a_manuals_page_hold(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "assert " in path.read_text(encoding="utf-8")
    runpy.run_path(str(path))


def test_the_version_is_no_releases():
    assert hybrid.__version__ not in {VERSIONS[release.name] for release in RELEASES}


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_no_public_name_goes_and_signatures_gain_only_optional_arguments(release):
    def split(line):
        name, _, arguments = line.partition("(")
        positional, _, keywords = re.sub(r"(\*\w+),", r"\1, *,", arguments[:-1]).partition("*,")
        positional, keywords = (
            [word.strip() for word in part.split(",") if word.strip()] for part in (positional, keywords)
        )
        if positional and positional[-1].startswith("**"):
            keywords.append(positional.pop())
        return name, (positional, keywords)

    now = dict(map(split, public_names()))
    for name, (positional, keywords) in map(split, (release / "public_names.txt").read_text().splitlines()):
        positional_now, keywords_now = now[name]
        assert positional_now[: len(positional)] == positional, name
        assert set(keywords) <= set(keywords_now), name
        gained = positional_now[len(positional) :] + [word for word in keywords_now if word not in keywords]
        assert all("=" in word or word.startswith("*") for word in gained), name
