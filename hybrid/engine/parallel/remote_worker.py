"""An executor's worker runs a whole search of its own, on a thread that outlives the tasks and rests between them."""

from __future__ import annotations

import os
import platform
import sys
import threading
import time
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...core.arrays import Indices, Partial
from ...core.context import Clock, Context
from ...core.form import NormalForm
from ...core.settings import Wsat
from ..incumbent import Found, Incumbent, Proof
from ..propagation.propagator import Propagator
from ..search import Search, Sources
from ..stage_one.enumerator import first_free
from ..stage_one.master import MasterProblem
from ..stage_one.principals import Principals
from .remote_attempts import Findings

IDLE_SECONDS = 10.0  # without a task, after which a search gives up its memory
LEAST_SECONDS = 0.15  # of a task that has found something; a shorter one would be mostly the sending
POLL_SECONDS = 0.02
NICENESS = 10  # a tenth of a busy core, so that it still answers in time


class WholeJob(NamedTuple):
    """What all tasks of a solve share."""

    token: bytes
    form: NormalForm
    given: Indices
    start: Partial
    cutoff: int
    wsat: Wsat | None
    principals: Principals
    home: tuple[str, int]  # the machine and the process


class News(NamedTuple):
    """What a task takes to a worker."""

    best: Found | None
    proof: Proof
    remaining: float  # seconds of the solve
    seed: int  # for a search that begins now


class Reply(NamedTuple):
    findings: Findings
    proof: Proof
    is_last: bool  # the search has nothing left to try


class _Lease:
    """Stands in for a search's `cancel`, so that the search waits at its next look at the clock."""

    def __init__(self) -> None:
        self.is_held = threading.Event()
        self.has_ended = False
        self.holder: threading.Thread | None = None

    def is_set(self) -> bool:
        # HiGHS asks too, from threads that must never wait, since Python does not exit before they end.
        if threading.current_thread() is self.holder and not self.has_ended and not self.is_held.wait(IDLE_SECONDS):
            self.has_ended = True
        return self.has_ended


class _WorkerSearch:
    def __init__(self, job: WholeJob, news: News) -> None:
        self.token, self.is_busy = job.token, True
        self._lease = _Lease()
        self._incumbent = Incumbent(job.form, job.cutoff)
        self._context = Context(Clock(news.remaining, self._lease), job.wsat, is_repeatable=False)
        self._reported: Counter[str] = Counter()
        self._error: Exception | None = None
        self._thread = self._lease.holder = threading.Thread(target=self._search, args=(job, news.seed), daemon=True)

    def trade(self, seconds: float, news: News) -> Reply:
        incumbent, context, began = self._incumbent, self._context, time.monotonic()
        self._lease.is_held.set()
        if news.best is not None:
            incumbent.offer(*news.best)
        incumbent.prove(*news.proof)
        cutoff = incumbent.cutoff
        if self._thread.ident is None:
            self._thread.start()
        while self._thread.is_alive() and time.monotonic() - began < seconds:
            self._thread.join(POLL_SECONDS)
            seconds = min(seconds, LEAST_SECONDS) if incumbent.cutoff < cutoff else seconds
        self._lease.is_held.clear()
        if self._error is not None:
            raise self._error
        # The proof is read first, since it rests on the solution and the blame of its time.
        proof, has_ended = incumbent.proof, not self._thread.is_alive()
        counts, blamed = context.tally()
        findings = Findings(incumbent.best, incumbent.near_miss, counts - self._reported, blamed)
        self._reported = counts
        return Reply(findings, proof, has_ended and not self._lease.has_ended and proof is incumbent.proof)

    def dismiss(self) -> None:
        self._lease.has_ended = True
        self._lease.is_held.set()
        if self._thread.ident is not None:
            self._thread.join()

    def _search(self, job: WholeJob, seed: int) -> None:
        try:
            _give_way_to(job.home)
            Search(
                self._incumbent, self._context, job.given, job.start, seed, job.principals, _sources, is_home=False
            ).run()
        except Exception as error:
            self._error = error
        finally:
            with _searches_lock:
                _searches.remove(self)


_searches: list[_WorkerSearch] = []
_searches_lock = threading.Lock()


def trade(job: WholeJob, seconds: float, news: News) -> Reply:
    """Tell a resting search of this solve the news, or a new one, and let it run for so long."""
    with _searches_lock:
        search = next((own for own in _searches if own.token == job.token and not own.is_busy), None)
        if search is None:
            _searches.append(search := _WorkerSearch(job, news))
        search.is_busy = True
    try:
        return search.trade(seconds, news)
    finally:
        search.is_busy = False


def dismiss(token: bytes) -> None:
    """End a solve's searches in this process, where an executor of threads has run them."""
    with _searches_lock:
        searches = [own for own in _searches if own.token == token]
    for search in searches:
        search.dismiss()


def this_process() -> tuple[str, int]:
    return platform.node(), os.getpid()


def _give_way_to(home: tuple[str, int]) -> None:
    """Lower this thread's priority if it shares a machine with the search at home. Only Linux ranks single threads."""
    machine, process = this_process()
    if sys.platform == "linux" and machine == home[0] and process != home[1]:  # in one process it would hold the GIL
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), NICENESS)


def _sources(search: Search, root: Propagator, master: MasterProblem) -> Sources:
    if not len(master.principals):
        return Sources(None)
    branch = first_free(_cheapest_first(search.form, master.principals, search.seed))
    return Sources(search.levels(root, master, branch))


def _cheapest_first(form: NormalForm, principals: Indices, seed: int) -> Indices:
    """Order the principals by cost per share of the rows' needs, with noise, so that no two workers enumerate alike."""
    costly = form.costly_literals(principals)
    columns = form.columns
    support = np.diff(np.append(0, np.cumsum(columns.coefficient / form.degree[columns.row]))[columns.start])[costly]
    noise = np.random.default_rng(seed).uniform(1, 1.2, len(costly))
    return costly[np.argsort(noise * (form.cost[costly] + 1) / (support + 1e-9))]
