"""What a second worker gains in `over_primes`. It prints the figures in docs/performance.md.

Run it in a Python that has a release build of the package, and `distributed`. An argument replaces
the number of terms.
"""

import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from distributed import Client, LocalCluster

import seriatim

TREES, TERMS = "A = x*exp(Sum_{k>=1} A(x^k)/k), A(0) = 0", 80_000
# So many terms are compared with a slice.
COMPARED = 12_000


def timed(work: Callable[..., list[int]], *arguments: Any) -> tuple[float, int]:
    """The time for the terms of a new series, and their hash."""
    with seriatim.limits(max_size=2**40):
        start = time.perf_counter()
        terms = work(seriatim.series(TREES, "Z"), *arguments)
        return time.perf_counter() - start, hash(tuple(terms))


def on_processes(workers: int, count: int) -> tuple[float, int]:
    with ProcessPoolExecutor(workers) as pool:
        return timed(seriatim.over_primes, count, pool)


def on_dask(workers: int, count: int) -> tuple[float, int]:
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        return timed(seriatim.over_primes, count, client)


def main() -> None:
    os.environ["SERIATIM_THREADS"] = "1"
    count = int(sys.argv[1]) if sys.argv[1:] else TERMS
    (plain, digest), (spread, same) = timed(lambda f: f[:COMPARED]), on_processes(1, COMPARED)
    assert digest == same
    print(f"{COMPARED:,} terms take {plain:.1f} s as a slice, and {spread:.1f} s on one worker.\n")
    print("| executor | one worker | two | ratio |\n|---|---|---|---|")
    for name, run in [("`ProcessPoolExecutor`", on_processes), ("Dask", on_dask)]:
        (one, first), (two, second) = run(1, count), run(2, count)
        assert first == second
        print(f"| {name} | {one:.1f} s | {two:.1f} s | {one / two:.2f} |", flush=True)


if __name__ == "__main__":
    main()
