import itertools
import json
import random
from dataclasses import replace

import pytest
from hybrid.models import party
from hybrid.models.party import Boat, Fleet, Timetable


def tables(count, seats, guests, crew=0):
    hosts = [Boat(f"T{at}", seats + crew, crew, True) for at in range(count)]
    return hosts + [Boat(f"P{at}", 0, 1, False) for at in range(guests)]


def all_timetables(fleet, periods):
    names = [boat.name for boat in fleet]
    for hosts in (hosts for size in range(len(names) + 1) for hosts in itertools.combinations(names, size)):
        guests = [boat.name for boat in fleet if boat.name not in hosts and not boat.is_table]
        for visits in itertools.product(itertools.product(hosts, repeat=periods), repeat=len(guests)):
            yield Timetable(hosts, dict(zip(guests, visits, strict=True)), periods)


def random_party(seed):
    chance, names = random.Random(seed), "ABCDE"
    boats = [
        Boat(name, chance.randint(2, 7), chance.choice((0, 1, 1, 2)), chance.choice((None, None, True, False)))
        for name in names
    ]
    for rule in ("apart", "together"):
        if chance.random() < 0.4:
            at, other = chance.sample(range(5), 2)
            boats[at] = replace(boats[at], **{rule: [names[other]]})
    met = [Timetable(("A",), {"B": ("A",), "C": ("A",)}, 1)] * chance.choice((0, 0, 1, 2))
    return Fleet(boats, 2), {"met": met, "min_guests": chance.choice((0, 0, 0, 1, 2))}


@pytest.mark.parametrize("seed", range(60))
def test_the_fewest_hosts_are_those_of_any_timetable_that_the_checker_accepts(seed):
    fleet, rules = random_party(seed)
    fewest = next((len(one.hosts) for one in all_timetables(fleet, 2) if not party.check(fleet, one, **rules)), None)
    plan = party.solve(fleet, **rules)
    assert plan.status == ("infeasible" if fewest is None else "optimal")
    assert fewest is None or len(plan.timetable.hosts) == plan.lower_bound == fewest


def cost_of(timetable, fleet):
    """A pair that is aboard together n times costs n(n - 1) / 2."""
    places = timetable.schedule | {host: (host,) * timetable.periods for host in timetable.hosts if fleet[host].crew}
    shared = (sum(map(str.__eq__, one, other)) for one, other in itertools.combinations(places.values(), 2))
    return sum(times * (times - 1) // 2 for times in shared)


@pytest.mark.parametrize(("crew", "guests", "periods"), [(0, 4, 3), (1, 3, 3), (0, 5, 2)])
def test_repeats_cost_the_least_that_they_can(crew, guests, periods):
    fleet = Fleet(tables(2, 3, guests, crew), periods)
    visits = itertools.product(itertools.product(("T0", "T1"), repeat=periods), repeat=guests)
    everything = (Timetable(("T0", "T1"), {f"P{at}": own for at, own in enumerate(one)}, periods) for one in visits)
    least = min(cost_of(one, fleet) for one in everything if not party.check(fleet, one, allow_repeats=True))
    plan = party.solve(fleet, allow_repeats=True)
    assert plan.status == "optimal"
    assert cost_of(plan.timetable, fleet) == sum(repeat.cost for repeat in plan.repeats) == plan.repeat_bound == least
    assert bool(party.check(fleet, plan.timetable)) == bool(least)


def test_an_impossible_party_offers_repeats_and_then_lists_them(run, saved):
    path = saved("fleet.csv", "boat,capacity,crew,host\nA,9,1,must\nB,9,1,must\nC,0,1,never")
    assert "--allow-repeats" in run("party", path, "--periods", 3)[1]
    code, output, _ = run(
        "party", path, "--periods", 3, "--allow-repeats", "--output", plan := path.with_name("plan.csv")
    )
    assert code == 0
    assert "1 repeated visit: a cost of 1" in output
    assert "No timetable can cost less than 1" in output
    assert run("party", path, "--check", plan)[0] == 1
    verdict = json.loads(run("party", path, "--check", plan, "--allow-repeats", "--json")[1])
    assert (verdict["valid"], verdict["repeat_cost"], verdict["repeats"][0]["kind"]) == (True, 1, "visit")


def test_even_head_counts():
    fleet = tables(4, 9, 12)
    plan = party.solve(fleet, periods=2, even=True)
    assert {len(plan.timetable.guests_of(host, period)) for host in plan.timetable.hosts for period in (0, 1)} == {3}
    lopsided = Timetable(("T0", "T1"), {"P0": ("T0",), "P1": ("T0",)}, 1)
    assert party.check(Fleet(tables(2, 9, 2)), lopsided, even=True) == [
        "period 1 is uneven: P0 could go to T1 instead of T0"
    ]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("C,0,1,never,A,", "given that C and A are kept apart"),
        ("C,0,1,never,D,D", "both apart and together"),
        ("C,0,8,never,,D", "boats that go round together count as one crew"),
    ],
)
def test_the_explanation_names_the_rule(saved, row, reason):
    text = f"boat,capacity,crew,host,apart,together\nA,9,1,must\nB,9,1,must\nD,0,1,never\n{row}"
    assert reason in party.solve(saved("fleet.csv", text), periods=2).reason


def test_a_second_event_brings_new_meetings_and_a_replan_keeps_the_rules():
    fleet = tables(4, 3, 12)
    first = party.solve(fleet, periods=2).timetable
    second = party.solve(fleet, periods=1, met=[first]).timetable
    assert not party.check(Fleet(fleet), second, met=[first])
    assert "met before" in party.check(Fleet(fleet), first, met=[first])[0]
    one, other = first.guests_of("T0", 0)[:2]
    parted = [replace(boat, apart=[other] * (boat.name == one)) for boat in fleet]
    assert "kept apart" in party.check(Fleet(parted), first)[0]
    assert party.solve(parted, earlier=first, on_solution=lambda _: True).changes


def test_an_edited_plan_is_printed_unchanged_with_its_title_and_details(run, saved, tmp_path):
    fleet = saved("fleet.csv", "boat,capacity,crew,Berth\nPuffin,8,2,<A1>\nboat 10,6,2,\nBoat 9,4,2,")
    edited = saved("plan.csv", "Boat,Role,Soup,19:30\nPuffin,host,,\nboat 10,guest,Puffin,Puffin\nBoat 9,guest,,Gone")
    outputs = [
        argument for name in ("a.html", "a.csv", "a.xlsx", "a.json") for argument in ("--output", tmp_path / name)
    ]
    assert run("party", fleet, "--check", edited, "--title", "Rally & co", "--show", "berth", *outputs)[0] == 1
    for name in ("a.csv", "a.xlsx", "a.json"):
        copy = party.read_timetable(tmp_path / name)
        assert (copy, copy.period_names) == (party.read_timetable(edited), ("Soup", "19:30"))
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "<h1>Rally &amp; co</h1>" in page
    assert "Berth: <bdi>&lt;A1&gt;</bdi>" in page
    assert page.index('<article id="guest-2">') < page.index('<article id="guest-1">')
    assert 'href="#guest-1"' in page


def test_a_narrow_terminal_gets_the_periods_in_blocks(run, saved, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    path = saved("fleet.csv", "boat,capacity,crew\n" + "".join(f"Spirit of Adventure {at},9,2\n" for at in range(9)))
    output = run("party", path, "--period-names", "Soup,Fish,Main,19:30")[1]
    assert max(map(len, output.splitlines())) <= 80
    assert output.count("Guest  ") == 2


def test_fourteen_groups_of_eight_have_a_timetable_with_no_time_at_all():
    fleet = Fleet(tables(14, 8, 112), 8)
    plan = party.solve(fleet, allow_repeats=True, time_limit=0)
    assert plan.status == "feasible"
    assert not party.check(fleet, plan.timetable, allow_repeats=True)
    assert cost_of(plan.timetable, fleet) == sum(repeat.cost for repeat in plan.repeats) < 300


@pytest.mark.parametrize("seed", range(25))
def test_a_replan_keeps_the_most_visits_of_all_crews(seed):
    chance = random.Random(seed)
    fleet = tables(3, 4, 5)
    for at in chance.sample(range(3, 7), 2):
        fleet[at] = replace(fleet[at], together=[fleet[at + 1].name])
    hosts, guests = ("T0", "T1", "T2"), [f"P{at}" for at in range(5)]
    earlier = Timetable(hosts, {guest: (chance.choice(hosts),) for guest in guests}, 1)

    def moved(timetable):
        return sum(timetable.schedule[guest] != earlier.schedule[guest] for guest in guests)

    seatings = itertools.product([(host,) for host in hosts], repeat=5)
    everything = (Timetable(hosts, dict(zip(guests, seating, strict=True)), 1) for seating in seatings)
    plan = party.solve(fleet, earlier=earlier)
    assert plan.status == "optimal"
    assert moved(plan.timetable) == min(moved(one) for one in everything if not party.check(Fleet(fleet), one))


@pytest.mark.parametrize(
    ("fleet", "periods", "reason"),
    [
        (tables(3, 3, 9), 5, "would have to meet 10 others, but there are only 8, so there can be at most 4 periods"),
        (tables(8, 4, 32), 11, "at most 10 periods"),
        ([*tables(5, 2, 19), Boat("Hall", 9, 0)], 5, "at most 4 periods"),
    ],
)
def test_more_meetings_than_pairs_are_refuted_by_counting(fleet, periods, reason):
    plan = party.solve(fleet, periods=periods, time_limit=0)
    assert plan.status == "infeasible"
    assert reason in plan.reason


def test_a_party_that_uses_every_pair_is_possible_once():
    first = party.solve(tables(3, 3, 9), periods=4).timetable
    assert "but only 0 still may" in party.solve(tables(3, 3, 9), periods=1, met=[first], time_limit=0).reason


@pytest.mark.parametrize("seed", range(30))
def test_as_few_reluctant_boats_host_as_can_be_and_then_as_few_boats(seed):
    fleet, rules = random_party(seed)
    fleet = Fleet((replace(boat, reluctant=boat.capacity > 4) for boat in fleet), 2)

    def criteria(timetable):
        return sum(fleet[host].reluctant for host in timetable.hosts), len(timetable.hosts)

    possible = [criteria(one) for one in all_timetables(fleet, 2) if not party.check(fleet, one, **rules)]
    plan = party.solve(fleet, **rules)
    assert (plan.timetable and criteria(plan.timetable)) == min(possible, default=None)
    assert not possible or plan.lower_bound <= min(hosts for _, hosts in possible)


@pytest.mark.parametrize(("seats", "hosts", "line"), [(4, "A, B", "Only those"), (3, "Big", "having offered: Big")])
def test_an_empty_box_is_no_offer(run, saved, seats, hosts, line):
    text = f"home,seats,people,Happy to host?\nA,{seats},2,yes\nB,4,2,x\nBig,20,2,\nD,4,2,no"
    _, output, notes = run("party", saved("fleet.csv", text), "--periods", 1)
    assert f"Hosts: {hosts}\n" in output
    assert line in output
    assert "Big did not say yes under 'Happy to host?'" in notes


def test_of_two_plans_whose_repeats_cost_the_same_the_one_with_fewer_third_meetings_is_taken():
    """With D, C would meet a third time, which costs 2. So do two second meetings, with A and with B."""
    fleet = [Boat("A", 3, 1, True), Boat("D", 2, 1, True), Boat("B", 0, 1, together="A"), Boat("C", 0, 1)]
    met = [Timetable(("C",), {"A": ("C", ""), "B": ("C", ""), "D": ("C", "C")}, 2)]
    for seed in range(6):
        plan = party.solve(fleet, periods=1, met=met, allow_repeats=True, seed=seed)
        assert (plan.status, plan.timetable.schedule["C"], plan.repeat_bound) == ("optimal", ("A",), 2)


def test_nobody_comes_back_to_a_table_but_those_who_stay_there():
    fleet = [*tables(4, 4, 8), Boat("Chair", 0, 1, together="T0")]
    plan = party.solve(fleet, periods=4, each_table_once=True, allow_repeats=True, on_solution=lambda _: True)
    assert {len(set(places)) for name, places in plan.timetable.schedule.items() if name != "Chair"} == {4}
    back = Timetable(("T0", "T1"), {"P0": ("T0", "T0")}, 2)
    assert party.check(Fleet(tables(2, 3, 1)), back) == []
    assert party.check(Fleet(tables(2, 3, 1)), back, each_table_once=True) == ["P0 is at T0 2 times"]
    assert "only 2 for 3 periods" in party.solve(tables(2, 3, 1), periods=3, each_table_once=True).reason
    assert party.solve(tables(6, 6, 36), periods=2, each_table_once=True).status == "infeasible"


def test_a_trait_is_spread_over_the_hosts_that_are_chosen():
    fleet = [Boat(f"B{at}", 4 if at < 3 else 0, 1, traits={"Club": "xyz"[at % 3]}) for at in range(9)]
    plan = party.solve(fleet, periods=1, mix="club")
    assert (plan.status, len(plan.timetable.hosts)) == ("optimal", 3)
    for host in plan.timetable.hosts:
        assert sorted(int(name[1]) % 3 for name in (host, *plan.timetable.guests_of(host, 0))) == [0, 1, 2]


@pytest.mark.parametrize("seed", range(40))
def test_a_replan_with_free_hosts_keeps_the_most_visits_and_then_has_the_fewest_hosts(seed):
    fleet, rules = random_party(seed)
    fleet = Fleet((replace(boat, together=()) for boat in fleet), 2)
    chance, names = random.Random(seed), [boat.name for boat in fleet]
    hosts = chance.sample(names, 3)
    earlier = Timetable(tuple(hosts), {name: tuple(chance.sample(hosts, 2)) for name in names if name not in hosts}, 2)

    def criteria(timetable):
        visits = ((places, timetable.schedule.get(name, "??")) for name, places in earlier.schedule.items())
        moves = (old != new for pair in visits for old, new in zip(*pair, strict=True))
        return sum(moves), len(timetable.hosts)

    possible = [criteria(one) for one in all_timetables(fleet, 2) if not party.check(fleet, one, **rules)]
    plan = party.solve(fleet, earlier=earlier, **rules)
    assert plan.status == ("optimal" if possible else "infeasible")
    assert (plan.timetable and criteria(plan.timetable)) == min(possible, default=None)
