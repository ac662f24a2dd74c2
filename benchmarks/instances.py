"""The problems that the benchmarks run. The generated ones depend only on their arguments."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import networkx
import numpy as np
from hybrid.models import party

import hybrid

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# The paper's Table 2: its seconds, the most periods known to be solvable, and the ceiling.
HOST_SETS = {
    "1-12,16": (2.9, 10, 10),
    "1-13": (5.5, 9, 10),
    "1,3-13,19": (6.4, 9, 10),
    "3-13,25,26": (8.8, 9, 10),
    "1-11,19,21": (31.6, 7, 9),
    "1-9,16-19": (42.5, 7, 7),
}
LADDER = [(hosts, periods) for hosts, (_, known, _) in HOST_SETS.items() for periods in range(6, known + 1)]
OPEN_RUNGS = [(hosts, periods) for hosts, (_, known, top) in HOST_SETS.items() for periods in range(known + 1, top + 1)]

# (boats that must host, periods, the best known number of hosts)
FREE_SELECTION = [
    *(("1-3", periods, 13 if periods <= 10 else 14) for periods in range(6, 13)),
    *(("none", periods, 12 if periods <= 8 else 13 if periods <= 11 else 14) for periods in range(3, 13)),
]
MIPLIB = {
    "air01": 6796,
    "air02": 7810,
    "enigma": 0,
    "lp4l": 2967,
    "lseu": 1120,
    "mod008": 307,
    "p0033": 3089,
    "p0201": 7615,
    "p0548": 8691,
    "sentoy": -7772,
    "stein27": 18,
    "stein45": 30,
}
RADAR_MAPS = ["900-even-100", "900-even-98", "2100-even-100", "2100-even-98", "2100-uneven-100"]


def rally(periods: int, *, hosts: str | None = None, must: str = "", boats: int = 42) -> party.Fleet:
    return party.Fleet(party.rally42().boats[:boats], periods).with_hosts(must=must, only=hosts)


def rung(hosts: str, periods: int) -> hybrid.Model:
    """The residual of one host set, as a pure feasibility problem."""
    return rebuilt(party.encode(rally(periods, hosts=hosts)).model.residual().system())


def rebuilt(system: hybrid.System, shuffle_seed: int | None = None) -> hybrid.Model:
    """The hard `>=` rows of a system; with a seed, in random order and with half the variables complemented."""
    rows, variables = np.arange(system.num_rows), np.arange(system.num_variables)
    flipped = np.zeros(system.num_variables, bool)
    chance = np.random.default_rng(shuffle_seed)
    owner = np.repeat(rows, np.diff(system.start))
    order = np.arange(len(owner))
    if shuffle_seed is not None:
        rows, variables = chance.permutation(rows), chance.permutation(variables)
        flipped = chance.random(len(variables)) < 0.5
        order = np.lexsort((chance.random(len(owner)), np.argsort(rows)[owner]))
    negated = flipped[system.variable]
    lower = system.lower - np.bincount(owner, system.coefficient * negated, len(rows)).astype(np.int64)
    model = hybrid.Model()
    model.bools("x", len(variables))
    model.add_rows(
        variables[system.variable][order],
        np.where(negated, -system.coefficient, system.coefficient)[order],
        lower=lower[rows],
        starts=np.concatenate([[0], np.cumsum(np.diff(system.start)[rows])]),
    )
    return model


def assignment(agents: int, jobs: int, slack: float, seed: int = 1) -> hybrid.Model:
    """Generalised assignment. Together the agents have this much more room than the jobs' least sizes."""
    size = np.random.default_rng(seed).integers(20, 100, (agents, jobs))
    model = hybrid.Model()
    does = model.bools("does", agents, jobs)
    model.add_rows(does.indices.T, lower=1, upper=1)
    model.add_rows(does, size, upper=int(size.min(axis=0).sum() * (1 + slack) / agents))
    return model


def planted_graph(nodes: int, colours: int, degree: float, seed: int = 1) -> networkx.Graph[int]:
    chance = random.Random(seed)
    pairs = [(a, b) for a, b in itertools.combinations(range(nodes), 2) if a % colours != b % colours]
    names = chance.sample(range(nodes), nodes)
    graph: networkx.Graph[int] = networkx.empty_graph(nodes)
    graph.add_edges_from((names[a], names[b]) for a, b in chance.sample(pairs, round(nodes * degree / 2)))
    return graph


def colouring(nodes: int, colours: int, degree: float, planted: int | None = None) -> hybrid.Model:
    """The graph has a colouring with `planted` colours, which by default is as many as there are."""
    graph, model = planted_graph(nodes, planted or colours, degree), hybrid.Model()
    has = model.bools("has", nodes, colours)
    model.add_rows(has, lower=1, upper=1)
    model.add_rows(has.indices[np.array(graph.edges)].transpose(0, 2, 1), upper=1)
    return model


def bookings_by_pairs(count: int, seed: int = 1) -> hybrid.Model:
    """Accept the most valuable bookings of 20 rooms and 20 speakers, with a row for each two that clash."""
    chance = np.random.default_rng(seed)
    begin, length, room, speaker = (chance.integers(1, most + 1, count) for most in (12, 5, 20, 20))
    one, other = np.triu_indices(count, 1)
    overlap = (begin[one] < begin[other] + length[other]) & (begin[other] < begin[one] + length[one])
    clash = overlap & ((room[one] == room[other]) | (speaker[one] == speaker[other]))
    model = hybrid.Model()
    accepted = model.bools("accepted", count)
    model.add_rows(np.column_stack([one, other])[clash], upper=1)
    model.maximize(accepted @ (length * chance.integers(10, 20, count)))
    return model


def golfers(groups: int, size: int, weeks: int) -> hybrid.Model:
    model = hybrid.Model()
    one, other = np.triu_indices(groups * size, 1)
    plays = model.bools("plays", groups * size, weeks, groups).indices
    meet = model.bools("meet", len(one), weeks).indices
    model.add_rows(plays, lower=1, upper=1)
    model.add_rows(plays.transpose(1, 2, 0), lower=size, upper=size)
    model.add_rows(np.stack(np.broadcast_arrays(plays[one], plays[other], meet[..., None]), -1), [1, 1, -1], upper=1)
    model.add_rows(meet, upper=1)
    return model


def natural_golfers(groups: int, size: int, weeks: int) -> hybrid.Model:
    model, players = hybrid.Model(), range(groups * size)
    group = [[model.choice(f"{player} in week {week}", range(groups)) for week in range(weeks)] for player in players]
    for week, own in itertools.product(range(weeks), range(groups)):
        model.add(sum(group[player][week] == own for player in players) == size)
    for one, other in itertools.combinations(group, 2):
        model.add(sum(one[week] == other[week] for week in range(weeks)) <= 1)
    return model


def families() -> Iterator[tuple[str, Callable[[], hybrid.Model]]]:
    for agents, jobs in ((10, 100), (20, 200), (20, 400), (40, 400), (80, 800)):
        yield f"assignment {agents}x{jobs}", partial(assignment, agents, jobs, 0.04)
    for nodes, colours, degree in ((300, 3, 4.2), (300, 5, 12), (450, 5, 25), (125, 18, 62), (450, 15, 36)):
        yield f"colouring {nodes} nodes, {colours} colours", partial(colouring, nodes, colours, degree)
    for shape in ((5, 3, 6), (6, 4, 5), (8, 4, 7), (7, 3, 8), (9, 4, 8)):
        yield "golfers {}-{}-{}".format(*shape), partial(golfers, *shape)


def drawn_fleet(boats: int, seed: int = 0, periods: int = 6) -> party.Fleet:
    """So many boats, each like a random one of the rally's."""
    drawn = random.Random(seed).choices(party.rally42().boats, k=boats)
    return party.Fleet((party.Boat(str(at), own.capacity, own.crew) for at, own in enumerate(drawn, 1)), periods)


def plants(sites: int, customers: int, surplus: float, seed: int) -> hybrid.Model:
    """Single-source location in the plane. All sites together hold `surplus` times the demand."""
    chance = np.random.default_rng(seed)
    distance = np.linalg.norm(chance.random((sites, 1, 2)) - chance.random((customers, 2)), axis=2)
    demand, room = chance.integers(5, 36, customers), chance.uniform(10, 160, sites)
    room = np.rint(room * surplus * demand.sum() / room.sum()).astype(int)
    fee = np.rint(chance.uniform(0, 90, sites) + chance.uniform(100, 110, sites) * np.sqrt(room)).astype(int)
    model = hybrid.Model()
    opened, serves = model.bools("open", sites), model.bools("serves", sites, customers)
    model.add(serves.sum(axis=0) == 1, name="served")
    model.add(serves @ demand <= opened * room, name="room")
    model.minimize(opened @ fee + (serves * np.rint(100 * distance).astype(int)).sum())
    return model


def network_design(nodes: int, arcs: int, shipments: int, seed: int) -> hybrid.Model:
    """Build arcs, so that each shipment has a path of its own with room on it. The arcs include a ring."""
    chance = np.random.default_rng(seed)
    ends = {(node, (node + 1) % nodes) for node in range(nodes)}
    while len(ends) < arcs:
        ends.add(tuple(chance.choice(nodes, 2, replace=False).tolist()))
    tail, head = np.array(sorted(ends)).T
    load = chance.integers(5, 25, shipments)
    model = hybrid.Model()
    built, uses = model.bools("built", arcs), model.bools("uses", shipments, arcs)
    for shipment in range(shipments):
        source, sink = chance.choice(nodes, 2, replace=False).tolist()
        for node in range(nodes):
            leaving = uses[shipment] @ ((tail == node) * 1 - (head == node))
            model.add(leaving == (node == source) - (node == sink), name=f"flow[{shipment},{node}]")
    model.add(uses <= built[None, :], name="built")
    model.add(load @ uses <= built * chance.integers(4 * shipments, 10 * shipments, arcs), name="room")
    model.minimize(
        built @ chance.integers(200, 900, arcs) + (uses * np.outer(load, chance.integers(1, 10, arcs))).sum()
    )
    return model
