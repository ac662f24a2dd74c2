"""A CPMpy program, and CPMpy's own tool for explaining a conflict. It needs the extra `cpmpy`."""

import cpmpy as cp
from cpmpy.tools.explain import mus

from hybrid.backends.cpmpy import CPM_hybrid

slot = cp.intvar(1, 5, shape=5, name="talk")
rules = [cp.AllDifferent(slot), slot[0] < slot[1], abs(slot[2] - slot[3]) == 3, slot[4] > slot[1]]

if CPM_hybrid(cp.Model(rules, minimize=slot[4])).solve(time_limit=10):
    print("slots:", slot.value())
print("conflict:", mus([*rules, slot[0] == 4], solver="hybrid"))
