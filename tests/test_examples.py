import re
import runpy

import pytest

from .conftest import ROOT

EXPECTED = {
    "colouring": "hybrid does with 16\nclashes: 0",
    "cp_sat_stage_two": "5 hosts, optimal",
    "custom_heuristic": r"given order: 13 hosts after \d+ selections\nlargest first: 12 hosts after 1 ",
    "dask_cluster": "13 hosts, optimal",
    "facility_location": r"cost \d+.\d\d with sites",
    "fair_roster": r"objective 3, bound \d",
    "line_up": "points, optimal",
    "with_cpmpy": r"slots: .* 4\]\nconflict: ",
    "with_pulp": "14 rolls",
    "with_pyomo": "done after 7.5 hours, optimal",
    "workshops": r"\d changes of room",
    "party": "13 hosts, optimal",
    "roster": r"(?s)objective 3, bound 3.*changed: \w on Wed, night -> off.*\w works five days.*in order: 3, 14",
    "with_python_constraint": r"queens: \{0: .*\nhosts:( \d+){5}\n",
}
NEEDS = {
    "cp_sat_stage_two": "ortools",
    "dask_cluster": "distributed",
    "line_up": "pandas",
    "with_cpmpy": "cpmpy",
    "with_pulp": "pulp",
    "with_pyomo": "pyomo",
}


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_example(path, capsys):
    pytest.importorskip(NEEDS.get(path.stem, "hybrid"))
    runpy.run_path(str(path), run_name="__main__")
    assert re.search(EXPECTED[path.stem], capsys.readouterr().out)
