"""Small problems with the structures that annealing reads, in plain 0-1 rows."""

import itertools
import random

import numpy as np

import hybrid
from hybrid.core.context import Clock, Context
from hybrid.engine.incumbent import Incumbent
from hybrid.engine.local_search.annealing.annealer import Annealer
from hybrid.engine.local_search.annealing.ejection_chain import EjectionChain
from hybrid.engine.local_search.annealing.neighbourhoods import Neighbourhoods
from hybrid.engine.local_search.annealing.parameters import TEMPERATURE_DRIVEN
from hybrid.engine.local_search.annealing.state import State
from hybrid.engine.propagation.propagator import Propagator
from hybrid.engine.propagation.residual import Residual
from hybrid.engine.stage_two.shared_state import SharedState


def exams(count=12, periods=6, seed=0):
    chance, model = random.Random(seed), hybrid.Model()
    at = model.bools("at", count, periods)
    model.add(at.sum(axis=1) == 1)
    students = [sorted(chance.sample(range(count), 3)) for _ in range(count)]
    for taken in students:
        model.add(at[taken].sum(axis=0) <= 1)
    cost = 0
    for one, other in sorted({pair for taken in students for pair in itertools.combinations(taken, 2)}):
        for gap in (1, 2):
            near = model.bool(f"near {one} {other} {gap}")
            cost += chance.randint(1, 9) * near
            for period in range(periods):
                contenders = [at[other, own] for own in (period - gap, period + gap) if 0 <= own < periods]
                model.add(at[one, period] + sum(contenders) - near <= 1)
    model.minimize(cost)
    return model


def tournament(teams=6):
    """`at[team, venue, round]`, with a cost for each game's round."""
    model, rounds = hybrid.Model(), 2 * teams - 2
    at = model.bools("at", teams, teams, rounds)
    model.add(at.sum(axis=1) == 1)
    for team in range(teams):
        others = [other for other in range(teams) if other != team]
        model.add(at[team, others].sum(axis=1) == 1)
        model.add(at[others, team].sum(axis=0) == at[team, team])
    model.minimize((at * np.random.default_rng(0).integers(1, 1000, at.shape)).sum())
    return model


def roster(shifts=("early", "day", "late"), people=8, days=10):
    model = hybrid.Model()
    on = model.bools("on", people, days, [*shifts, "off"])
    model.add(on.sum(axis=2) == 1)
    model.add(on[:, :-1, "late"].reshape(-1) + on[:, 1:, "early"].reshape(-1) <= 1)
    for shift in shifts:
        model.add(on[:, :, shift].sum(axis=0) == 2)
    model.minimize((on * np.random.default_rng(0).integers(1, 1000, on.shape)).sum())
    return model


def sequence(places=16, kinds=4):
    """Changeovers between kinds of job, of which each has as many."""
    chance, model = random.Random(0), hybrid.Model()
    made = model.bools("made", places, kinds)
    model.add(made.sum(axis=1) == 1)
    model.add(made.sum(axis=0) == places // kinds)
    for one, other in itertools.permutations(range(kinds), 2):
        price = chance.randint(1, 99)
        model.add_soft([made[at, one] + made[at + 1, other] <= 1 for at in range(places - 1)], price)
    return model


def shuffled(model, seed):
    """With its rows, its variables and each row's terms in random order."""
    if seed is None:
        return model
    system, chance, twin = model.system(), np.random.default_rng(seed), hybrid.Model()
    x = twin.bools("x", system.num_variables)[chance.permutation(system.num_variables)]
    for row in chance.permutation(system.num_rows):
        variables, coefficients, lower, upper = system.row(row)
        order = chance.permutation(len(variables))
        terms = [x.indices[variables][order]], [np.array(coefficients)[order]]
        twin.add_rows(*terms, lower=lower, upper=upper, weight=system.weight[row])
    twin.minimize(x @ system.objective)
    return twin


def shared_state_of(model, *, counts=True):
    form = model._request(counts=counts).problem().form()
    state = Propagator(form, form.max_cost + 1)
    if not state.propagate_root():
        return None
    form = Residual.of(state).form
    return SharedState(
        Incumbent(form), Context(Clock(float("inf")), None), np.full(form.variables, -1, np.int8), is_whole=True
    )


def neighbourhoods_of(model) -> Neighbourhoods:
    return shared_state_of(model).neighbourhoods


def solution_in(neighbourhoods):
    annealer = neighbourhoods.annealer(neighbourhoods.plan, 0)
    state = annealer.state
    state.restart(np.full(state.form.variables, -1, np.int8))
    while state.best_violations:
        annealer.run(100_000)
    return state.best_values().astype(np.int8)


def walk_by(neighbourhoods, make_move, initial_penalty=1):
    """From a solution, where one kind of move leads at a heat that only the hard price withstands."""
    state = State(neighbourhoods.tables, 1)
    annealer = Annealer(state, EjectionChain(state), [], [make_move(state)], TEMPERATURE_DRIVEN)
    state.set_hard_penalties(initial_penalty, [])
    state.restart(solution_in(neighbourhoods))
    state.temperature = 1e30
    visited = []
    for _ in range(300):
        annealer.run(1)
        state.check()
        visited.append((state.hard_count, state.cost))
    return visited
