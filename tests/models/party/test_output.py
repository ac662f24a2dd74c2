import csv
import os
import pty
import re
import subprocess
import sys
from html.parser import HTMLParser

import openpyxl
import pytest
from hybrid.models import party

from hybrid import InputError

AWKWARD = ["=SUM(A1)", "+1", "@home", "'=x", "<b>&amp;", "[red]x[/red]", 'a,"b";c', "北極星", "-", "# 1 fan"]


@pytest.fixture(scope="module")
def plan():
    return party.solve([party.Boat(name, 9, 2) for name in AWKWARD], periods=3)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_a_timetable_reads_back_whole(plan, tmp_path, suffix):
    party.write_plan(plan, tmp_path / f"plan{suffix}")
    assert party.read_timetable(tmp_path / f"plan{suffix}") == plan.timetable
    assert [path.name for path in tmp_path.iterdir()] == [f"plan{suffix}"]


@pytest.mark.parametrize(
    "text",
    [
        '{"format": "hybrid-timetable", "version": 1, "periods": 2,"hosts": ["A", "B"], "schedule": {"C": ["B", "A"]}}',
        "\ufeffBoat,Role,Period 1,Period 2\r\nA,host,,\r\nB,host,,\r\nC,guest,B,A\r\n",
    ],
)
def test_version_1_files_keep_opening(saved, text):
    assert party.read_timetable(saved("plan", text)) == party.Timetable(("A", "B"), {"C": ("B", "A")}, 2)


def test_a_later_version_is_refused(saved):
    with pytest.raises(InputError, match="reads version 1 and version 2"):
        party.read_timetable(saved("plan.json", '{"version": 3}'))


def test_names_are_never_formulas(plan, tmp_path):
    party.write_plan(plan, tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=+-@"))]
    party.write_plan(plan, tmp_path / "plan.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value in AWKWARD} == {"s"}


def test_the_page_is_self_contained_and_names_stay_text(plan, tmp_path):
    party.write_plan(plan, tmp_path / "plan.html")
    page, tags, texts = HTMLParser(), [], []
    page.handle_starttag = lambda tag, _: tags.append(tag)
    page.handle_data = texts.append
    page.feed((tmp_path / "plan.html").read_text(encoding="utf-8"))
    assert not {"b", "script", "link", "img"} & set(tags)
    assert set(AWKWARD) <= set(texts)
    assert tags.count("article") == len(AWKWARD)


def test_a_failed_write_keeps_the_old_file(plan, saved, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = saved("plan.csv", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        party.write_plan(plan, path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_plan_edit_check_and_plan_again(run, refused, saved, tmp_path):
    fleet = saved("fleet.csv", "boat,capacity,crew\n" + "".join(f"[b]{name},8,2\n" for name in "ABCDEF"))
    path = tmp_path / "plan.csv"
    assert "[b]F" in run("party", fleet, "--periods", 2, "--never-host", "[b]A", "--output", path)[1]
    assert run("party", fleet, "--check", path)[:2] == (0, "The timetable is valid: 3 hosts, 2 periods.\n")
    path.write_bytes(re.sub(rb"A,guest,([^,]*),.*", rb"A,guest,\1,\1", path.read_bytes()))
    code, output, _ = run("party", fleet, "--check", path)
    assert code == 1
    assert re.search(r"\[b\]A visits \S+ 2 times", output)
    assert run("party", fleet, "--from", path, "--output", path)[1].count("instead of") == 1
    assert run("party", fleet, "--check", path)[0] == 0
    assert "would replace the fleet" in refused("party", fleet, "--output", fleet)


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_timetable():
    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "hybrid", "party", "--must-host", "none", "--periods", "10", "--time-limit", "inf"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=device, env=os.environ | {"TERM": "xterm"}) as child:
        os.close(device)
        shown = b""
        while not re.search(rb"best so far: \d+ hosts .*no fewer than 12 will do .*hosts tried", shown):
            shown += os.read(terminal, 4096)
        child.send_signal(2)
        output = child.stdout.read()
    os.close(terminal)
    assert child.returncode == 0
    assert b"the best found, not proved optimal" in output
