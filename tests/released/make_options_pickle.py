"""Writes a release's options.pickle, when that release is the installed one."""

import pickle
from pathlib import Path

import hybrid

objects = (
    hybrid.Order(key=str, prefer=0),
    hybrid.Outcome(hybrid.Verdict.UNDECIDED, None, 3),
    hybrid.Answer([1, 0], complete=True),
    hybrid.Wsat(p_zero=0.5, max_flips=100),
    hybrid.PluginError("it failed"),
)
Path("options.pickle").write_bytes(pickle.dumps(objects))
