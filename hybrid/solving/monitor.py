"""Keeps the figures of a running solve as they change, and prints them if asked."""

from __future__ import annotations

import logging
import time
from dataclasses import replace

from ..result import Milestone, Result, gap_between

log = logging.getLogger(__name__)

LINE_SECONDS = 0.1  # between lines at least: the first second of a search can bring hundreds of solutions
LINE_SHARE = 0.02  # of the time so far, likewise, so that an hour's log stays some hundred lines
QUIET_SECONDS = 5  # without news, before a line shows that the search is alive
QUIET_SHARE = 0.25  # of the time so far, likewise


class Monitor:
    """Keeps the history of a whole call, however many searches that takes. Their threads must take turns."""

    def __init__(self, *, prints: bool) -> None:
        self.history: list[Milestone] = []
        self._began = time.monotonic()
        self._prints = prints
        self._printed: Milestone | None = None
        self._has_heading = False
        self.level = 0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def note(self, objective: float | None, bound: float | None) -> None:
        now = Milestone(self.seconds, objective, bound, gap_between(objective, bound), self.level)
        if not self.history or self.history[-1][1:] != now[1:]:
            self.history.append(now)

    def note_phase(self, name: str, seconds: float, *, is_noticeable: bool = True, is_cut_short: bool = False) -> None:
        """Log what a phase before or beside the search has taken. Only that of a large model is printed."""
        ending = "was stopped after" if is_cut_short else "took"
        log.info("%s %s %.3f s", name, ending, seconds)
        if self._prints and is_noticeable:
            self._write([f"{self.seconds:8.2f}   {name} {ending} {seconds:.2f} s"])

    def print_if_due(self) -> None:
        if not self._prints or not self.history:
            return
        now, last = self.history[-1]._replace(seconds=self.seconds), self._printed
        if last is not None and (now.objective is None) == (last.objective is None):
            least, share = (QUIET_SECONDS, QUIET_SHARE) if now[1:] == last[1:] else (LINE_SECONDS, LINE_SHARE)
            if now.seconds - last.seconds < max(least, share * now.seconds):
                return
        self._print(now)

    def end_search(self, result: Result) -> None:
        last = Milestone(self.seconds, result.objective, result.bound, result.gap, self.level)
        self.history.append(last)
        if self._prints and (self._printed is None or self._printed[1:] != last[1:]):
            self._print(last)

    def stamped(self, result: Result) -> Result:
        """Return the result with the time and the history of the whole call so far."""
        return replace(result, stats=replace(result.stats, seconds=self.seconds), history=tuple(self.history))

    def end(self, result: Result) -> Result:
        result = self.stamped(result)
        if self._prints:
            cause = "" if result.stats.stopped_by == "finished" else f" ({result.stats.stopped_by})"
            print(f"{result.status} after {result.stats.seconds:.2f} s{cause}", flush=True)
        return result

    def _print(self, now: Milestone) -> None:
        lines = []
        if now.aim != (self._printed.aim if self._printed else 0):
            lines.append(f"aim {now.aim + 1}")
        gap = f"{now.gap / abs(now.objective):.2%}" if now.objective and now.gap is not None else _figure(now.gap)
        lines.append(_columns(f"{now.seconds:.2f}", _figure(now.objective), _figure(now.bound), gap))
        self._write(lines)
        self._printed = now

    def _write(self, lines: list[str]) -> None:
        """Print lines of the log in one write, which reads the same in a terminal, a notebook and a file."""
        heading, self._has_heading = [] if self._has_heading else [_columns("seconds", "cost", "bound", "gap")], True
        print("".join(line + "\n" for line in heading + lines), end="", flush=True)


def _columns(seconds: str, cost: str, bound: str, gap: str) -> str:
    return f"{seconds:>8} {cost:>14} {bound:>14} {gap:>9}"


def _figure(value: float | None) -> str:
    return "-" if value is None else str(value) if isinstance(value, int) else f"{value:.10g}"
