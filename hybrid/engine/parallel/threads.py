"""Runs a search on several threads, which stop together."""

from __future__ import annotations

import threading
from collections.abc import Callable

from ...core.context import THREAD_NAME, Clock
from ..incumbent import Incumbent

Step = Callable[[], bool]  # does a slice of work; False when there is none left
HEAD_START = 0.02  # seconds: what one thread can finish in this time needs no others


class WorkerThreads:
    """A context manager that leaves no thread behind, and passes on the first error of any."""

    def __init__(self, clock: Clock, incumbent: Incumbent) -> None:
        self._clock = clock
        self._incumbent = incumbent
        self._threads: list[threading.Thread] = []
        self._errors: list[BaseException] = []

    def __enter__(self) -> WorkerThreads:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._clock.stop("interrupt" if kind is KeyboardInterrupt else "finished")
        for thread in self._threads:
            thread.join()
        if self._errors and kind is None:
            raise self._errors[0]

    def beside(self, job: Callable[[], None]) -> None:
        """Start a job that heeds the clock."""

        def guarded() -> None:
            try:
                job()
            except BaseException as error:
                self._errors.append(error)
                self._clock.stop("error")
            if self._incumbent.settled:
                self._clock.stop("finished")

        thread = threading.Thread(target=guarded, name=THREAD_NAME, daemon=True)
        thread.start()
        self._threads.append(thread)

    def run(self, step: Step, workers: int, between_steps: Callable[[], None]) -> None:
        """Repeat the step on the calling thread and on `workers - 1` others, until there is no work or time left."""

        def work() -> None:
            while self._unfinished() and step():
                between_steps()

        def assist() -> None:
            self._clock.sleep(HEAD_START)
            if self._unfinished():
                work()

        for _ in range(workers - 1):
            self.beside(assist)
        work()

    def _unfinished(self) -> bool:
        return not self._incumbent.settled and self._clock.running
