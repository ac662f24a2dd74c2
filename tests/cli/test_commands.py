import gzip
import json
import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchmarks import instances

from ..formats.test_reading import LP, OPB

HYBRID = [sys.executable, "-m", "hybrid"]


def protocol(output):
    return [line for line in output.splitlines() if not line.startswith("c ")]


def test_solve_speaks_the_protocol(run, saved):
    code, output, _ = run("solve", saved("a.opb", "min: -2 a b +1 b +1 c;\n1 a +1 c >= 1;"))
    assert (code, protocol(output)[-3:]) == (0, ["o -1", "s OPTIMUM FOUND", "v a b -c"])
    assert protocol(run("solve", saved("a.cnf", "p cnf 3 2\n-1 0\n1 3 0"))[1]) == ["s SATISFIABLE", "v -1 -2 3 0"]
    code, output, _ = run("solve", saved("a.cnf", "1 0 -1 0"))
    assert (code, protocol(output)) == (1, ["s UNSATISFIABLE"])


@pytest.mark.parametrize(
    ("name", "text", "code", "lines"),
    [
        ("a.wcnf", "p wcnf 4 3 9\n9 1 2 0\n3 -1 0\n1 -2 0", 30, ["s OPTIMUM FOUND", "v 0100"]),
        ("a.cnf", "p cnf 2 1\n2 0", 10, ["s SATISFIABLE", "v -1 2 0"]),
        ("a.opb", "* #variable= 3 #constraint= 1\n1 x2 >= 1;", 10, ["s SATISFIABLE", "v -x1 x2 -x3"]),
        ("a.cnf", "1 0 -1 0", 20, ["s UNSATISFIABLE"]),
        ("a.opb", f"min: {2**70} x1;", 0, ["s UNSUPPORTED"]),
        ("a.lp", LP.replace("End", "SOS\n s: S1:: a:1 b:2\nEnd"), 0, ["s UNSUPPORTED"]),
    ],
)
def test_the_competitions_protocol(run, saved, name, text, code, lines):
    returned, output, _ = run("solve", saved(name, text), "--competition")
    assert (returned, protocol(output)[-len(lines) :]) == (code, lines)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(
        st.text("01ax-~+=[é%", min_size=1, max_size=3), st.tuples(st.integers(-2, 2), st.integers(1, 3)), min_size=1
    ),
    st.booleans(),
)
def test_check_accepts_every_answer_whatever_the_names(run, saved, columns, as_json):
    entries = "".join(f" {name} cost {cost / 3}\n" for name, (cost, _) in columns.items())
    bounds = "".join(f" UI bound {name} {upper}\n" for name, (_, upper) in columns.items())
    problem = saved("a.mps", f"ROWS\n N cost\nCOLUMNS\n{entries}BOUNDS\n{bounds}ENDATA")
    answer = saved("answer", run("solve", problem, *["--json"] * as_json)[1])
    assert run("check", problem, answer)[1].startswith("valid")


def test_standard_input():
    done = subprocess.run([*HYBRID, "solve", "-", "--json"], input=gzip.compress(OPB.encode()), capture_output=True)
    answer = json.loads(done.stdout)
    assert (answer["version"], answer["status"], answer["objective"], answer["bound"]) == (1, "optimal", 2, 2)


@pytest.mark.parametrize(("name", "text"), [("a.opb", OPB), ("a.lp", LP), ("a.wcnf", "h 1 2 0\n3 -1 0\n4 -2 0")])
@pytest.mark.parametrize("form", [(), ("--json",)])
def test_check_accepts_what_solve_prints(run, saved, name, text, form):
    problem = saved(name, text)
    code, output, _ = run("check", problem, saved("answer", run("solve", problem, *form)[1]))
    assert code == 0
    assert output.startswith("valid, objective")


@pytest.mark.parametrize(
    ("name", "text", "answer", "code", "message"),
    [
        ("a.opb", OPB, "v -x1 -x2 x3", 1, "line 3 is violated by 1: +1 x1 +1 x2 >= 1\nline 4 is"),
        ("a.opb", OPB, "o 1\nv x1 -x2 -x3", 1, "the objective is 2, not 1 as claimed"),
        ("a.opb", OPB, "v x1 -x2", 1, "x3 has no value"),
        ("a.opb", "1 a b >= 1;", "v a -b", 1, "line 1 is violated"),
        ("a.wbo", "soft: 2;\n[2] 1 x1 >= 1;", "v -x1", 1, "not below the top cost"),
        ("a.wcnf", "h 1 0\n3 -3 0", "o 3\nv 101", 0, "valid, objective 3"),
        ("a.wcnf", "h 1 0\n3 -3 0", "o 0\nv 1 0 0", 0, "valid, objective 0"),
        ("a.wcnf", "h 1 0\n3 -3 0", "v 10\nv 1", 0, "valid, objective 3"),
        ("a.lp", LP, "o 3.7500000000000004\nv a b -c", 0, "valid, objective 3.75"),
        ("a.lp", LP, "o 3.76\nv a b -c", 1, "not 3.76 as claimed"),
        ("a.lp", LP, "v a b c", 1, "room is violated by 0.3: 0.1*a + 0.2*b + 0.3*c <= 0.3"),
        ("a.lp", LP.replace("Binary", "General"), "v a=4 b=0 c=0", 1, "a is 4, which is not from 0 to 3"),
        ("a.opb", OPB, "v x1 -x1", 2, "only one value for x1"),
        ("a.opb", OPB, "s UNSATISFIABLE", 2, "no 'v' line"),
    ],
)
def test_check_names_what_is_wrong(run, saved, name, text, answer, code, message):
    returned, *streams = run("check", saved(name, text), saved("answer", answer))
    assert returned == code
    assert message in "".join(streams)


@pytest.mark.parametrize("residual", [(), ("--residual",)])
def test_an_exported_party_solves_in_two_stages(run, tmp_path, residual):
    path = tmp_path / "party.opb"
    assert run("party", "--periods", 2, "--export", path, *residual)[0] == 0
    last = 36 if residual else 42
    answer = json.loads(run("solve", path, "--principal", f"x1..x{last}", "--json")[1])
    assert (answer["status"], answer["objective"]) == ("optimal", 13)
    assert answer["stats"]["selections"] > 0


def test_a_heuristic_is_loaded_from_the_users_folder(run, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    saved("my_rules.py", "def last(node):\n    return node.free[-1]\n")
    problem = saved("a.opb", "p[1,a] + p[2,a] + q = 1;")
    output = run("solve", problem, "--principal", "p[*,a]", "--heuristic", "my_rules:last", "--workers", 1)[1]
    assert "v -p[1,a] p[2,a] -q" in output


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_solution(run, saved, number):
    edges = instances.planted_graph(400, 9, 12).edges
    objective = " ".join(f"+1 x{node}" for node in range(400))
    problem = saved("a.opb", f"min: {objective};\n" + "".join(f"x{a} + x{b} >= 1;\n" for a, b in edges))
    with subprocess.Popen(
        [*HYBRID, "solve", problem, "--time-limit", "inf"], stdout=subprocess.PIPE, text=True
    ) as child:
        while not child.stdout.readline().startswith("o "):
            assert child.poll() is None
        child.send_signal(number)
        output = child.stdout.read()
    assert child.returncode == 0
    assert "s SATISFIABLE" in output
    assert run("check", problem, saved("answer", output))[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.opb", "cannot read missing.opb: No such file"),
        ("solve .", "cannot read .: Is a directory"),
        ("solve", "Missing argument"),
        ("dance", "No such command"),
        ("party --periods six", "--periods"),
        ("party --periods 0", "periods must be from 1"),
        ("party --time-limit -1", "time limit"),
        ("party --workers 0", "workers"),
        ("party --strategy best", "strategy"),
        ("party --heuristic best", "no heuristic 'best'"),
        ("party --heuristic no_module:x", "cannot load"),
        ("party --hosts 1-99", "no boat 99"),
        ("party --must-host Tern", "no boat 'Tern'"),
        ("party --must-host 4 --never-host 4", "both to host and not"),
        ("party --output plan.doc", "must end in"),
        ("party --output no/folder/plan.csv", "cannot write"),
        ("radar --spread odd", "even or uneven"),
        ("radar --cells 999999999", "number of cells"),
    ],
)
def test_bad_input_gives_one_line_and_exit_code_2(refused, arguments, message):
    assert message in refused(*arguments.split())
