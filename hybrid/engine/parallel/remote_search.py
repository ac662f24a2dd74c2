"""Keeps whole searches going on an executor's workers, and trades solutions and bounds with them."""

from __future__ import annotations

import os
import random
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial

from ..search import Search
from . import remote_worker
from .channel import Channel
from .threads import WorkerThreads

NAME = "a remote search"
HEAD_START = 0.05  # seconds: what the search at home ends in this time is not worth the sending
LEAST_ROUND, LONGEST_ROUND = 0.5, 2.0  # seconds between two trades; a task costs some 20 ms
ROUNDS = 20  # between those, a round is this part of the solve so far
RETURN_SECONDS = 0.1  # the last task ends so much before the solve, to bring home what it has


@contextmanager
def remote_searches(search: Search, executor: Executor, count: int) -> Iterator[None]:
    """Keep so many searches going on the executor's workers, for as long as this block runs."""
    incumbent, context, clock = search.incumbent, search.context, search.context.clock
    form = replace(search.form)  # without the cached columns
    job = remote_worker.WholeJob(
        os.urandom(16),
        form,
        search.given,
        search.start,
        incumbent.cutoff,
        context.wsat,
        search.principals,
        remote_worker.this_process(),
    )
    seeds = random.Random(search.seed)
    try:
        with closing(Channel(executor, job, clock)) as channel, WorkerThreads(clock, incumbent) as threads:
            for _ in range(count):
                threads.beside(partial(_keep_trading, channel, search, random.Random(seeds.getrandbits(64))))
            yield
    finally:
        remote_worker.dismiss(job.token)


def _keep_trading(channel: Channel[remote_worker.WholeJob], search: Search, seeds: random.Random) -> None:
    incumbent, context, clock = search.incumbent, search.context, search.context.clock
    clock.sleep(HEAD_START)
    while clock.running and clock.remaining > RETURN_SECONDS and not (incumbent.settled or channel.is_broken):
        if not channel.usable:
            clock.sleep(LEAST_ROUND)
            continue
        seconds = min(max(LEAST_ROUND, clock.elapsed / ROUNDS), LONGEST_ROUND, clock.remaining - RETURN_SECONDS)
        proof = incumbent.proof
        news = remote_worker.News(incumbent.reference, proof, clock.remaining, seeds.getrandbits(63))
        if reply := channel.ask(remote_worker.trade, seconds, news):
            with context.working(NAME, incumbent):
                reply.findings.add_to(incumbent, context)
                incumbent.prove(*reply.proof)
            if reply.is_last:
                return
