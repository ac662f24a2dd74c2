"""A pytest plugin. Random tests take their seeds from the fixture `seeds`, and `--until` gives them time for more."""

import itertools
import time

import pytest

DRAWN = pytest.StashKey[list[int]]()


def pytest_addoption(parser):
    parser.addoption("--until", type=float, metavar="UNIX_TIME", help="random tests draw further seeds until then")


def draws_seeds(test):
    return "seeds" in getattr(test, "fixturenames", ())


def pytest_collection_modifyitems(config, items):
    if config.getoption("until"):  # so that they share what the others leave
        items.sort(key=draws_seeds)


@pytest.fixture
def seeds(request):
    """`seeds(count)` yields so many from 0 up, and then more for this test's equal share of the time that is left."""
    until, tests, drawn = request.config.getoption("until"), request.session.items, []
    request.node.stash[DRAWN] = drawn
    deadline = until and time.time() + (until - time.time()) / sum(map(draws_seeds, tests[tests.index(request.node) :]))

    def seeds(count):
        for seed in itertools.count():
            if seed >= count and not (deadline and time.time() < deadline):
                return
            drawn[:] = [seed]
            yield seed

    return seeds


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    try:
        return (yield)
    except BaseException as error:
        for seed in item.stash.get(DRAWN, ()):
            error.add_note(f"the last seed was {seed}")
        raise


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("until"):
        counts = [test.stash[DRAWN][0] + 1 for test in terminalreporter._session.items if test.stash.get(DRAWN, ())]
        terminalreporter.write_line(f"{len(counts)} random tests drew {sum(counts):,} cases")
