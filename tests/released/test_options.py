"""The small objects that configure a solve or come from a plug-in open from every release's pickles."""

import pickle
from pathlib import Path

import pytest

import hybrid


@pytest.mark.parametrize("release", ["005d431", "0c20f9b", "2abb7d6"])
def test_they_open_as_todays_classes(release):
    order, outcome, answer, wsat, error = pickle.loads(
        (Path(__file__).parent / release / "options.pickle").read_bytes()
    )
    assert order == hybrid.Order(key=str, prefer=0)
    assert outcome == hybrid.Outcome(hybrid.Verdict.UNDECIDED, None, 3)
    assert (outcome.nogood, outcome.bound, outcome.solution) == (None, None, None)
    assert answer == hybrid.Answer([1, 0], complete=True)
    assert wsat == hybrid.Wsat(p_zero=0.5, max_flips=100)
    assert (type(error), str(error)) == (hybrid.PluginError, "it failed")
