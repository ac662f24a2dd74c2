from pathlib import Path

import pytest
from hypothesis import settings

from hybrid.cli.main import main

pytest.register_assert_rewrite("tests.reference")
settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the reference data is not in ../shared/data")
    return folder


@pytest.fixture
def run(capsys):
    """Runs the command in this process, and returns its exit code, stdout and stderr."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def refused(run):
    """Runs the command, asserts that it fails with one line and exit code 2, and returns that line."""

    def refused(*arguments):
        code, _, error = run(*arguments)
        assert code == 2
        assert error.count("\n") == 1
        return error

    return refused


@pytest.fixture
def saved(tmp_path):
    def saved(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved
