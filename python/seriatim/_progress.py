"""A progress bar for a terminal or a notebook."""

import sys
import time

# Quicker work shows no bar.
_PATIENCE = 0.3
_WIDTH = 30


class Bar:
    """One line on standard error, which is drawn over itself."""

    def __init__(self) -> None:
        self._start: float | None = None
        self._drawn = 0

    def __call__(self, task: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        self._start = self._start or now
        if now - self._start < _PATIENCE:
            return
        if total:
            share = min(done / total, 1)
            amount = f" [{'=' * round(share * _WIDTH):<{_WIDTH}}] {share:.0%}"
        else:
            amount = f": {done}" if done else ""
        self._draw(f"{task}{amount}  {now - self._start:.0f} s")

    def clear(self) -> None:
        if self._drawn:
            self._draw("")
        self._start = None

    def _draw(self, line: str) -> None:
        print(f"\r{line:<{self._drawn}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._drawn = len(line)
