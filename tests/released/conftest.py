from pathlib import Path

import pytest


@pytest.fixture(params=["own copy", "reference data"])
def stored(request):
    """The folder of the release that the test's module names."""
    is_own = request.param == "own copy"
    return (Path(__file__).parent if is_own else request.getfixturevalue("data") / "released") / request.module.RELEASE
