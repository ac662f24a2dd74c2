import re

import numpy as np
import openpyxl
import pytest
from hybrid.models.party import Boat, Fleet, read_fleet, read_timetable

from hybrid import InputError

CLEAN = "boat,capacity,crew\nMöwe,6,2\nÉtoile du Nord,8,3\n"
SAME_FLEET = {
    "clean": CLEAN,
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "cp1252": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "dos": CLEAN.encode("cp850"),
    "decomposed": CLEAN.replace("ö", "o\u0308"),
    "sep line": "\ufeffsep=;\nYacht;Capacity (people);Crew size\nMöwe;6,0;2\nÉtoile du Nord;8.0;3\n;;\n",
    "title": 'Rally, summer\n\nNo,PEOPLE ,notes, Name,capacity\n1,2,"a, b",Möwe,6\n\n'
    '2,3,,"Étoile du Nord","8,0"\n,5,,Total,14',
    "in words": CLEAN.replace("boat", "Name of boat").replace("crew", "Party size"),
    "german": CLEAN.replace("boat,capacity,crew", "Schiff;Plätze;Besatzung").replace(",", ";") + "Summe;14;5",
    "french": CLEAN.replace("boat,capacity,crew", "Nom du bateau,Capacité,Équipage"),
    "questions": CLEAN.replace(
        "boat,capacity,crew", "What's your yacht called?,How many can it hold?,Size of your crew?"
    ),
    "guests only": "boat,Seats for guests,Crew (not counting the skipper)\nMöwe,4,1\nÉtoile du Nord,5,2",
    "two rows": "boat,Numbers,\n,capacity,crew\nMöwe,6,2\nÉtoile du Nord,8,3",
    "subtotals": "boat,capacity,crew\nMöwe,6,2\nTotal class A,6,2\nÉtoile du Nord,8,3\n,14,5\n\nCome, all",
    "cpmpy": '[{"n_boats": 2, "n_periods": 1, "capacity": [6, 8], "crew_size": [2, 3]}]',
    "markdown": "| boat | capacity | crew |\n|:--|--:|--:|\n| Möwe | 6 | 2 |\n| Étoile\xa0du Nord | 8 | 3 |",
    "fenced": f"```csv\n{CLEAN.replace('8', '8.00E+00')}```",
    "aligned": "boat            capacity  crew\nMöwe            6         2\nÉtoile du Nord  8         3",
    "essence": "$ x\nletting n_boats be 2\nletting n_periods be 1\nletting capacity be function(2 --> 8, 1 --> 6)\n"
    "letting crew be function(1-->2,\n 2-->3)",
    "pycsp3": '{"nPeriods": 1, "boats": [{"capacity": 6, "crewSize": 2}, {"capacity": 8.0, "crewSize": 3}]}',
}
BOATS = (Boat("Möwe", 6, 2), Boat("Étoile du Nord", 8, 3))


@pytest.mark.parametrize("name", SAME_FLEET)
def test_a_fleet_means_the_same_however_it_was_saved(saved, name):
    numbered = Fleet([Boat("1", 6, 2), Boat("2", 8, 3)], periods=1)
    assert read_fleet(saved("fleet", SAME_FLEET[name])) == (
        numbered if name in ("essence", "pycsp3", "cpmpy") else Fleet(BOATS)
    )


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Чайка", "Северная звезда", "Надежда"]),
        ("cp932", ["かもめ", "北極星", "さくら丸"]),
        ("cp1250", ["Łódź", "Żagiel"]),
    ],
)
def test_a_guessed_code_page_is_announced_and_can_be_given(saved, caplog, encoding, names):
    path = saved("fleet.csv", ("boat,capacity,crew\n" + "".join(f"{name},6,2\n" for name in names)).encode(encoding))
    assert [boat.name for boat in read_fleet(path, encoding)] == names
    assert not caplog.text
    assert [boat.name for boat in read_fleet(path)] == names
    assert f"read as {encoding}" in caplog.text


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("A,8,2\nboat,capacity,crew\nB,6,2", "row 1 ('A, 8, 2'): ignored, because it stands above the header"),
        ("boat,capacity,crew,\nB,6,2,must", "column 4, '', is ignored; if it says who hosts"),
        ("boat,capacity,crew,notes\nB,6,2,must leave early", "column 4, 'notes', is ignored"),
        ("boat,capacity,crew,rsvp\nA,9,2,no\nB,6,2,yes", "row 2 ('A, 9, 2, no'): ignored, because it says 'no' under"),
        ("boat,capacity,crew\nA (withdrawn),9,2\nB,6,2", "because it says 'withdrawn'"),
        ("boat,capacity,crew\nB,6,2\nSee you there", "row 3 ('See you there'): ignored, because it is a note"),
        ("boat,capacity (in fair weather),crew\nB,6,2", "the remark in 'capacity (in fair weather)' is ignored"),
        ("boat,capacity (people),crew\nB,6,2", None),
    ],
)
def test_what_is_not_used_is_named(saved, caplog, text, note):
    assert read_fleet(saved("fleet.csv", text)).boats == (Boat("B", 6, 2),)
    assert note in caplog.text if note else not caplog.text


def test_a_boat_may_have_total_in_its_name(saved):
    assert len(read_fleet(saved("fleet.csv", CLEAN + "Total Eclipse,9,2"))) == 3


def test_any_heading_can_be_settled_and_one_line_says_how_it_was_read(saved, run, refused):
    path = saved("fleet.csv", "Who,Room,We are,People\nA,6,2,x\nB,6,2,y")
    assert "'Who', 'Room', 'We are' and 'People'; say which it is, as in --column boat=" in refused("party", path)
    code, _, notes = run("party", path, "--periods", 1, "--column", "boat=who", "--column", "crew=We are")
    assert code == 0
    assert "2 boats and 4 people, with boat from 'Who', capacity from 'Room' and crew from 'We are'." in notes


ROWS = [["boat", "capacity", "crew", "host"], ["A", 6, 2, "never"], ["B", 6, 2, None], ["Gone", 9, 2, None]]


def as_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["boat", "capacity", "crew"])
    sheet, book.active.sheet_state = book.create_sheet("Now"), "hidden"
    book.active = 1
    for row in ROWS:
        sheet.append(row)
    sheet.merge_cells("D2:D3")
    sheet.row_dimensions[4].hidden = True
    book.save(path)


def as_xls(path):
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("Now", cell_overwrite_ok=True)
    for (row, column), value in np.ndenumerate(np.array(ROWS, object)):
        sheet.write(row, column, value)
    sheet.write_merge(1, 2, 3, 3, "never")
    sheet.row(3).hidden = True
    book.save(path)


def as_ods(path):
    document, table, text = (pytest.importorskip(f"odf.{name}") for name in ("opendocument", "table", "text"))
    book, sheet = document.OpenDocumentSpreadsheet(), table.Table(name="Now")
    for values in ROWS:
        sheet.addElement(row := table.TableRow(visibility="collapse" if "Gone" in values else "visible"))
        for value in filter(None, values):
            row.addElement(cell := table.TableCell(valuetype="string", numberrowsspanned=1 + (value == "never")))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
def test_a_workbook_is_read_as_its_owner_sees_it(tmp_path, caplog, write):
    write(tmp_path / "fleet")
    assert read_fleet(tmp_path / "fleet").boats == (Boat("A", 6, 2, False), Boat("B", 6, 2, False))
    assert "row 4 ('Gone, 9, 2'): ignored, because it is hidden" in caplog.text


def test_the_open_sheet_is_read_and_not_one_that_is_only_selected(tmp_path):
    book = pytest.importorskip("xlwt").Workbook()
    for name in ("Old", "New"):
        sheet = book.add_sheet(name)
        sheet.selected, sheet.sheet_visible = True, name == "New"
        for (row, column), value in np.ndenumerate(np.array([ROWS[0][:3], [name, 6, 2]], object)):
            sheet.write(row, column, value)
    book.save(tmp_path / "fleet.xls")
    assert read_fleet(tmp_path / "fleet.xls").boats == (Boat("New", 6, 2),)


def test_the_open_sheet_of_an_ods_file_is_read(tmp_path):
    modules = (pytest.importorskip(f"odf.{name}") for name in ("opendocument", "table", "text", "config"))
    document, table, text, config = modules
    book = document.OpenDocumentSpreadsheet()
    for name in ("Old", "New"):
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for values in (ROWS[0][:3], [name, 6, 2]):
            sheet.addElement(row := table.TableRow())
            for value in values:
                row.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=str(value)))
    book.settings.addElement(view := config.ConfigItemSet(name="ooo:view-settings"))
    view.addElement(config.ConfigItem(name="ActiveTable", type="string", text="New"))
    book.save(str(tmp_path / "fleet.ods"))
    assert read_fleet(tmp_path / "fleet.ods").boats == (Boat("New", 6, 2),)


def test_a_formula_without_a_saved_value_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in (ROWS[0], ["A", 6, 2, '=IF(B2>5,"must","")']):
        book.active.append(row)
    book.save(tmp_path / "fleet.xlsx")
    with pytest.raises(InputError, match="row 2: the host is a formula that has no saved value"):
        read_fleet(tmp_path / "fleet.xlsx")


@pytest.mark.parametrize("headings", ["Period 1,Period 2 - cake", "Starter,Main", "19:30,8:15", "2024,2025", "First,"])
def test_a_timetables_column_is_never_dropped(saved, caplog, headings):
    path = saved("plan.csv", f"Boat,Role,{headings},Notes\nA,host,,,\nB,guest,A,A,late")
    assert read_timetable(path).schedule == {"B": ("A", "A")}
    assert "'Notes', is ignored" in caplog.text


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    sheet = book.create_sheet("Boats")
    for row in (
        ["Rally"],
        [],
        [None, "Crew", "Boat", "Capacity"],
        [None, 2, "Möwe", 6.0],
        [None, "3", "Étoile du Nord", 8],
    ):
        sheet.append(row)
    book.save(tmp_path / "fleet.xlsx")
    assert read_fleet(tmp_path / "fleet.xlsx").boats == BOATS


@pytest.mark.parametrize(
    ("heading", "cells", "rules"),
    [
        ("Host?", ["MUST", "never", "", "yes", "No"], [True, False, None, True, False]),
        ("must host", ["yes", "no"], [True, None]),
        ("Host (if needed)", ["yes", "no"], [None, False]),
        ("Never host", ["x", ""], [False, None]),
        ("Rolle", ["Gastgeber", "Gast"], [True, False]),
        ("can host", ["yes", "no"], [None, False]),
    ],
)
def test_the_host_column(saved, heading, cells, rules):
    text = f"boat,capacity,crew,{heading}\n" + "".join(f"b{at},6,2,{cell}\n" for at, cell in enumerate(cells))
    assert [boat.host for boat in read_fleet(saved("fleet.csv", text))] == rules


HOST_HEADINGS = {
    (False, None): """Can't host; Can’t host?; CANT HOST; Cannot host; Can not host; Unable to host; Won't host; No host
        Excused from hosting; Not hosting; Non-host; Not able to host; Must not host; Don't want to host; Guest only
        Exempt from hosting (x); Host (x if not); Not willing to host (y/n); Kann nicht Gastgeber sein; Kein Gastgeber
        Nur Gast; Geen gastheer; Kan niet ontvangen; Ne peut pas recevoir; N'accueille pas; Pas hôte; Non può ospitare
        No puede ser anfitrión; Não pode receber; Kan inte vara värd; Ikke vært; Nie może być gospodarzem; Ei isäntä""",
    (None, False): """Can you host?; Are you willing to host? (yes/no); Happy to host; Would you like to host?
        Kann Gastgeber sein; Peut recevoir; ¿Puede ser anfitrión?; Host (if needed)""",
    (True, None): "Must host; Required to host; Muss Gastgeber sein; Doit recevoir",
    (True, False): "Host; Host Y/N; Host (must/never); Host (1 = yes, 0 = no); Gastgeber (ja/nein); Host/guest",
    (None, None): """Host has pets; Hosted last year; Host (last year); Host 2025; Host (x = no); Prefer not to host
        Do you mind hosting?; Not required to host; Muss nicht Gastgeber sein; Doesn't have to host; Not unable to host
        Host no.; No. of hosts; Host paid; Needs a host; Gastgeber hat Hund; Co-host; Role (last year); Never hosted
        Can/can't host; ❌ Host; Can host (n if not); Can you host or not?""",
}


@pytest.mark.parametrize(
    ("heading", "rules"),
    [(heading.strip(), rules) for rules, text in HOST_HEADINGS.items() for heading in re.split("[;\n]", text)],
)
def test_a_heading_is_a_rule_only_if_all_of_it_is_understood(saved, caplog, heading, rules):
    fleet = read_fleet(saved("fleet.csv", f'boat,capacity,crew,"{heading}"\nA,6,2,x\nB,6,2,no'))
    assert tuple(boat.host for boat in fleet) == rules
    assert ("column 4" in caplog.text) == (rules == (None, None))


def test_under_a_denial_an_outright_answer_keeps_its_sense(saved):
    text = "boat,capacity,crew,Can't host\nA,6,2,guest\nB,6,2,host\nC,6,2,must\nD,6,2,"
    assert [boat.host for boat in read_fleet(saved("fleet.csv", text))] == [False, None, True, None]


@pytest.mark.parametrize(
    "headings",
    ["boat,Max speed,crew", "boat,Room number,crew", "boat,seats,Children in crew", "Boat owner's name,seats,crew"],
)
def test_a_needed_column_is_not_guessed_from_one_word(saved, headings):
    with pytest.raises(InputError, match="--column"):
        read_fleet(saved("fleet.csv", f"{headings}\nA,6,2"))


@pytest.mark.parametrize(
    ("heading", "cell"), [("Together (last year)", "C"), ("Coming (to the AGM)", "no"), ("Seats (in the car)", "4")]
)
def test_an_unknown_remark_leaves_a_column_unused(saved, caplog, heading, cell):
    fleet = read_fleet(saved("fleet.csv", f"boat,How many fit aboard?,crew,{heading}\nB,6,2,{cell}\nC,6,2,{cell}"))
    assert fleet.boats == (Boat("B", 6, 2), Boat("C", 6, 2))
    assert f"{heading!r}, is ignored" in caplog.text


@pytest.mark.parametrize("heading", ["table", "Tisch", "Table name", "Home", "Player"])
def test_a_table_or_a_home_may_head_the_names(saved, heading):
    assert read_fleet(saved("fleet.csv", f"{heading},seats,people\nRed,6,2")).boats == (Boat("Red", 6, 2),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "möwe,1,1", "row 4: the name möwe is a duplicate of row 2"),
        (CLEAN + "Tern,,1", "row 4: the capacity of Tern is missing"),
        (CLEAN + "Tern,6", "row 4: the crew of Tern is missing"),
        (CLEAN + "Tern,-6,1", "row 4: the capacity of Tern is negative"),
        (CLEAN + "Tern,six,1", "must be a whole number, not 'six'"),
        (CLEAN + "Tern,6.5,1", "must be a whole number"),
        (CLEAN + "Tern,6.000,1", "could be 6 or 6000"),
        (CLEAN + "Tern,6,0,2", "row 4: it has more cells than the header"),
        (CLEAN + ",6,2", "row 4: the boat has no name"),
        (CLEAN + "a\x1b[31m,6,2", "control character"),
        ("boat,capacity,crew,people\na,1,1,1", "row 1: the header is ambiguous: 'crew' and 'people'"),
        ("boat,size,crew\na,1,1", "has no capacity"),
        ("boat,capacity,crew,host\na,1,1,perhaps", "row 2: the host column must say"),
        ("boat,capacity,crew (excluding children)\na,1,1", "seems to leave some people out"),
        ('[{"n_boats": 1}, {"n_boats": 2}]', "several fleets"),
        ("boat,capacity,crew,avoid\na,1,1,b", "names 'b', which is not in the fleet"),
        ("boat,capacity,crew\n", "no boats"),
        ("", "empty"),
        (CLEAN.encode() + b"T\xe9rn,6,2", "line 4: a damaged character"),
        (b"PK\x03\x04 and no more", "workbook"),
        ("boat,capacity,crew\n" + "".join(f"{at},6,2\n" for at in range(2100)), "more than 2,000 boats"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_fault_is_named_with_its_row(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_fleet(saved("fleet.csv", text))


@pytest.mark.parametrize(
    ("names", "option", "chosen"),
    [
        (["7", "3", "5", "9"], "3-7", ["7", "3", "5"]),
        (["A", "B-C", "D", "E"], "b-c,4", ["B-C", "E"]),
        (["A", "B-C", "D", "E"], "B-C-E", ["B-C", "D", "E"]),
        (["Here, now", "There"], "Here, now", ["Here, now"]),
    ],
)
def test_boats_are_named_by_name_or_range(names, option, chosen):
    fleet = Fleet(Boat(name, 6, 2) for name in names).with_hosts(must=option)
    assert [boat.name for boat in fleet if boat.host] == chosen


def test_reference_fleets(data):
    fleets = [read_fleet(path) for path in (data / "party" / "as-saved").iterdir()]
    assert len(fleets) == 4
    assert set(fleets) == {read_fleet(data / "party" / "as-saved" / "clean.csv")}


@pytest.mark.parametrize(
    "cell",
    [
        "Sea Breeze\nTern",
        "Sea\nBreeze\r\ntern\n",
        "Sea Breeze, and Tern",
        "- Sea Breeze\n- Tern",
        "Sea Breeze und Tern",
    ],
)
def test_a_list_of_names_however_it_is_typed(saved, cell):
    rest = "".join(f"{name},6,2,\n" for name in ("Sea Breeze", "Tern", "Sea", "Fish and Chips", "e"))
    text = f'boat,capacity,crew,apart\nA,6,2,"{cell}"\nB,6,2,Fish and Chips and Sea Tern\nC,6,2,e\n{rest}'
    fleet = read_fleet(saved("fleet.csv", text))
    assert [boat.apart for boat in fleet][:3] == [("Sea Breeze", "Tern"), ("Fish and Chips", "Sea", "Tern"), ("e",)]


def test_a_boat_without_a_crew_is_named_unless_it_is_called_a_table(saved, caplog):
    assert read_fleet(saved("fleet.csv", CLEAN + "Table 1,8,0\nSkua,9,0"))["Skua"].is_table
    assert "fleet.csv: Skua has a crew of 0, so it is a table" in caplog.text


def test_where_only_tables_can_host_none_is_taken_for_a_cancelled_boat(run, saved):
    path = saved("golf.csv", "name,capacity,crew\nRed,2,0\nBlue,2,0\nAnn,0,1\nBen,0,1\nCal,0,1")
    _, output, notes = run("party", path, "--periods", 1)
    assert "2 tables for 3 people" in output
    assert "boat" not in output + notes
