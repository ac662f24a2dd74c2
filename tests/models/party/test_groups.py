import itertools
import json
from collections import Counter

import pytest
from hybrid.models import party
from hybrid.models.party import Boat, Timetable

from hybrid import InputError

NAMES = ["Ann Lee", "Ben House", "Cal", "Dot", "Eve", "Fay"]
SAME_LIST = {
    "no heading": "\n".join(NAMES),
    "a heading": "Name\n" + "\n".join(NAMES),
    "a plural, under a title": "Golf day 2026\n\nGolfers\n" + "\r\n".join(NAMES),
    "a title, and no heading": "Golf day\n\n" + "\n".join(NAMES),
    "people": "People\n" + "\n".join(NAMES),
    "one line": ", ".join(NAMES),
    "empty columns": "".join(f"{name};;\n" for name in NAMES),
    "numbered": "No,Player\n" + "".join(f"{at},{name}\n" for at, name in enumerate(NAMES, 1)),
    "in two parts": "Surname,First name\n" + "".join(",".join(name.partition(" ")[::-2]) + "\n" for name in NAMES),
    "from a form": "Timestamp,What is your full name?\n" + "".join(f"today,{name}\n" for name in NAMES),
}


def people(count):
    return [f"P{at}" for at in range(count)]


def groups_in(timetable, period):
    return [timetable.guests_of(group, period) for group in timetable.hosts]


@pytest.mark.parametrize("spelling", SAME_LIST)
def test_a_list_of_names_is_enough(saved, spelling):
    fleet = party.read_fleet(saved("names.txt", SAME_LIST[spelling]), names_suffice=True)
    assert [boat.name for boat in fleet] == NAMES


def test_a_comma_may_be_part_of_a_name_but_unknown_columns_are_refused(saved):
    fleet = party.read_fleet(saved("names.txt", "Lee, Ann\nDiaz, Ben"), names_suffice=True)
    assert [boat.name for boat in fleet] == ["Lee, Ann", "Diaz, Ben"]
    with pytest.raises(InputError, match="--column"):
        party.read_fleet(saved("names.txt", "Ann,Acme\nBen,Acme"), names_suffice=True)
    with pytest.raises(InputError, match="row 3: the name Ann is a duplicate"):
        party.read_fleet(saved("names.txt", "Ann\nBen\nAnn"), names_suffice=True)


@pytest.mark.parametrize(("count", "size", "rounds"), [(16, 4, 5), (9, 4, 3), (7, 2, 7), (22, 4, 4), (801, 4, 3)])
def test_sizes_and_turns_differ_by_one_at_most(count, size, rounds):
    plan = party.solve(people(count), groups_of=size, periods=rounds, time_limit=600)
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", -(-count // size))
    turns, pairs = Counter(dict.fromkeys(people(count), 0)), Counter()
    for groups in (groups_in(plan.timetable, period) for period in range(rounds)):
        sizes = list(map(len, groups))
        assert (sum(sizes), max(sizes) - min(sizes) <= 1) == (count, True)
        turns.update(name for group in groups if len(group) < max(sizes) for name in group)
        pairs.update(pair for group in groups for pair in itertools.combinations(group, 2))
    assert max(turns.values()) - min(turns.values()) <= 1
    assert max(pairs.values()) == 1
    assert party.check(people(count), plan.timetable, groups_of=size) == []


def test_where_fair_turns_are_impossible_there_is_still_a_plan():
    plan = party.solve(people(14), groups_of=4, periods=3, on_solution=lambda _: True)
    assert plan.status == "feasible"
    assert party.check(people(14), plan.timetable, groups_of=4) == []


def test_the_checker_knows_sizes_turns_and_the_mix():
    def check(rows, fleet=None, **rules):
        schedule = {f"P{at}": tuple(own) for at, own in enumerate(rows.split())}
        return party.check(fleet or list(schedule), Timetable(("A", "B"), schedule, len(rows.split()[0])), **rules)

    assert check("A A A B", groups_of=3) == ["the groups have from 1 to 3 members in round 1"]
    assert check("A A A B", groups_of=2)[0] == "A has 3 people in round 1, but holds 2"
    assert check("AA AA BB", groups_of=2, allow_repeats=True) == [
        "round 1 is unfair: P2 has too many turns in a smaller group, and could change places with P0"
    ]
    teams = [Boat(f"P{at}", 0, 1, traits={"Team": team}) for at, team in enumerate("xXyy")]
    assert check("A B A B", teams, groups_of=2, mix="Team") == []
    assert check("A A B B", teams, groups_of=2, mix="Team") == [
        "round 1 could mix Team better: A has too many of x, and P0 could change places with P2"
    ]


def test_companies_are_spread_and_the_event_has_its_own_words(run, saved, tmp_path):
    company = {f"P{at}": "aaabbcd"[at % 7] for at in range(40)}
    path = saved("golf.csv", "Player,Team\n" + "".join(f"{name},{own}\n" for name, own in company.items()))
    options = "--groups-of", 4, "--periods", 3, "--mix", "team"
    outputs = [word for kind in ("json", "csv", "xlsx", "html") for word in ("--output", tmp_path / f"plan.{kind}")]
    code, output, notes = run("party", path, *options, *outputs, "--time-limit", 600)
    assert (code, output.splitlines()[-1]) == (0, "10 groups for 40 players over 3 rounds (optimal).")
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 1
    timetable = party.read_timetable(tmp_path / "plan.json")
    for period, (kind, count) in itertools.product(range(3), Counter(company.values()).items()):
        shares = {sum(company[name] == kind for name in group) for group in groups_in(timetable, period)}
        assert shares <= {count // 10, -(-count // 10)}
    for kind in ("csv", "xlsx"):
        assert run("party", path, *options, "--check", tmp_path / f"plan.{kind}")[0] == 0
    page = (tmp_path / "plan.html").read_text(encoding="utf-8").partition("<body")[2].replace('class="boat"', "")
    assert "40 players · 10 groups · 3 rounds" in page
    assert page.partition('class="index"')[2].partition("</ul>")[0].count("<li>") == 40
    assert not [word for word in ("boat", "crew", "aboard", "host") if word in (page + output + notes).lower()]


def test_when_one_leaves_the_others_stay_in_their_groups():
    first = party.solve(people(24), groups_of=4, periods=3).timetable
    plan = party.solve(people(24)[1:], groups_of=4, earlier=first)
    assert (plan.status, plan.changes) == ("optimal", ("P0 has dropped out",))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--groups-of 1", "from 2 up"),
        ("--groups-of 2 --rotate", "cannot be both"),
        ("--groups-of 2 --mix Club", "no column 'Club' to mix by"),
        ("--groups-of 2 --keep 1", "goes with --from"),
        ("", "a list of names will do with --groups-of or --rotate"),
    ],
)
def test_what_cannot_be_meant_is_refused(refused, saved, arguments, message):
    assert message in refused("party", saved("names.csv", SAME_LIST["a heading"]), *arguments.split())
