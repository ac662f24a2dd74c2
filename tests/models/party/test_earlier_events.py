import pytest
from hybrid.models import party

from hybrid import InputError

FLEET = "name,seats,people\n" + "".join(f"{name},9,2\n" for name in ("Ann", "Ben", "Cal", "Dot", "Eve", "Fay"))
SAME_EVENT = {
    "wide": "Name,Round 1,Round 2\nAnn,1,2\nBen,1,1\nCal,2,2\nDot,2,",
    "long": "Name,Round,Table\nAnn,1,1\nBen,1,1\nCal,1,2\nDot,1,2\nAnn,2,2\nBen,2,1\nCal,2,2",
    "long, in any order": "Table no.,Player,Notes,Session\nb,ann,,R2\nA,Ann,x,R1\nA,Ben,,R1\nB,Cal,,R1\nB,Cal,,R2\n"
    "B,Dot,,R1",
    "long, in German": "Runde;Name;Tisch\n1;Ann;1\n1;Ben;1\n1;Cal;2\n1;Dot;2\n2;Ann;2\n2;Cal;2\n2;Dot;-\n2;Ben;-",
    "long, by course": "Name,Course,Host\nAnn,Soup,Ben\nCal,Soup,Dot\nAnn,Fish,Cal",
    "decimals": "Name,Round,Table\nAnn,1,1\nBen,1.0,1.0\nCal,1,2\nDot,1,2\nAnn,2,2\nCal,2,2\nBen,2,NaN\nDot,2,NaN",
    "two cases": "Name,Round 1,Round 2\nAnn,Red,blue\nBen,red,\nCal,Blue,BLUE\nDot,Blue,",
    "hosts": "Name,Period 1,Period 2\nAnn,Ben,Cal\nBen,host,\nCal,Dot,host\nDot,host,",
} | {
    mark: f"Name,Round 1,Round 2\nAnn,1,2\nBen,1,{mark}\nCal,2,2\nDot,2,{mark}"
    for mark in ("-", "\u2014", "--", "n/a", "Absent", "bye", "X", "?")
}


@pytest.mark.parametrize("name", SAME_EVENT)
def test_an_event_means_the_same_however_it_was_typed(run, saved, name):
    fleet, path = saved("fleet.csv", FLEET), saved("met.csv", SAME_EVENT[name])
    code, _, notes = run("party", fleet, "--periods", 1, "--met", path)
    assert code == 0
    assert "2 periods; 4 of 4 names matched the fleet, and 3 pairs have met." in notes
    fleet = party.Fleet(party.Boat(name, 12, 2) for name in ("Ann", "Ben", "Cal", "Dot"))
    all_at_anns = party.Timetable(("Ann",), dict.fromkeys(("Ben", "Cal", "Dot"), ("Ann",)), 1)
    broken = party.check(fleet, all_at_anns, met=[party.read_timetable(path, fleet)])
    assert [" ".join(line.split()[:3]) for line in broken] == ["Ben visits Ann", "Cal visits Ann", "Cal and Dot"]


def test_names_that_do_not_match_are_listed_and_an_idle_event_is_noted(run, saved):
    path = saved("met.csv", "Name,Table\nAnn,Red\nBenny,Red\nCalvin,Blue")
    notes = run("party", saved("fleet.csv", FLEET), "--periods", 1, "--met", path)[2]
    assert "1 of 3 names matched the fleet, and 0 pairs have met. Not in the fleet: Benny and Calvin." in notes
    assert notes.count("no two crews of this fleet met at the earlier event") == 1


def test_a_numbered_table_is_not_the_boat_of_that_number(saved):
    fleet = party.Fleet(party.Boat(name, 9, 2) for name in "123")
    event = party.read_timetable(saved("met.csv", "Boat,Round 1\n1,2\n2,1\n3,1"), fleet)
    assert not party.check(fleet, party.Timetable(("1", "2"), {"3": ("1",)}, 1), met=[event])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,Round,Table\nAnn,1,1\nAnn,1,2", "row 3: Ann is in two places at once"),
        ("Name,Round,Table\nAnn,1,1\nBen,,2", "row 3: it has no Round"),
        ("Name,Round,Table", "no boats below"),
        ("Name,Round,Table,Room\nAnn,1,1,A", "'Table' and 'Room' could each say where"),
    ],
)
def test_an_unclear_list_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        party.read_timetable(saved("met.csv", text))


@pytest.mark.parametrize("headings", ["Day,Night", "Round,Table"])
def test_such_words_may_also_name_periods(saved, headings):
    timetable = party.read_timetable(saved("plan.csv", f"Boat,Role,{headings}\nA,host,-,-\nB,host,,\nC,guest,A,B"))
    assert timetable == party.Timetable(("A", "B"), {"C": ("A", "B")}, 2)


@pytest.mark.parametrize("names", [("Course 1", "Course 2"), ("Course 3", "Course 2"), ("Day 1", "Day 2")])
def test_numbered_period_names_keep_their_words_and_their_order(saved, names):
    timetable = party.read_timetable(saved("plan.csv", f"Boat,Role,{','.join(names)}\nA,host,,\nB,host,,\nC,guest,A,B"))
    assert (timetable.period_names, timetable.schedule) == (names, {"C": ("A", "B")})
