"""What it costs to go through Python. It prints the figures in docs/performance.md.

Run it in a Python that has a release build of the package, and Sage.
"""

import json
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from passagemath_combinat import LazyPowerSeriesRing
from passagemath_pari import GF

import seriatim

QUARTIC, TERMS = "49 + 21*x + 2*x^2 + 5*x^3 + 3*x^4", 10**6
PRIME, CATALAN_TERMS = 998244353, 4000
# That of the digests in benches/jobs.
MODULUS = 2**61 - 1
ROUNDS = 5


def least(work: Callable[[], Any], rounds: int) -> tuple[float, Any]:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def runner() -> str:
    command = "cargo bench --bench runner --no-run --no-default-features --message-format=json"
    lines = subprocess.check_output(command.split(), cwd=Path(__file__).parents[1], text=True)
    return next(m["executable"] for m in map(json.loads, lines.splitlines()) if m.get("executable"))


def quartic(together: bool) -> list[list[int]]:
    found = seriatim.factor(QUARTIC)
    if together:
        found.compute(TERMS)
    return [prime[:TERMS] for prime, _ in found]


def race_rust(program: str, threads: int) -> None:
    """The two take turns, since the speed of a shared machine drifts."""
    seriatim.set_threads(threads)
    environment = {**os.environ, "SERIATIM_THREADS": str(threads)}
    rust, ours = [], {True: [], False: []}
    for _ in range(ROUNDS):
        command = [program, "time", "quartic", str(TERMS)]
        seconds, digest, _ = subprocess.check_output(command, env=environment, text=True).split()
        rust.append(float(seconds))
        for together, times in ours.items():
            seconds, lists = least(lambda together=together: quartic(together), 2)
            weighted = (i * c for terms in lists for i, c in enumerate(terms, 1))
            assert sum(weighted) % MODULUS == int(digest)
            times.append(seconds)
    for together, times in ours.items():
        way = f"{'`compute`, then ' * together}slices; {threads} thread{'s' * (threads > 1)}"
        row(f"the quartic, 10^6 terms: {way}", min(times), "Rust", min(rust))


def race_sage() -> None:
    field = GF(PRIME)

    def theirs() -> list[Any]:
        ring = LazyPowerSeriesRing(field, "x")
        c = ring.undefined(valuation=0)
        c.define(1 + ring.gen() * c * c)
        return [c[n] for n in range(CATALAN_TERMS)]

    def catalan() -> seriatim.Series:
        x = seriatim.series("x", field)
        return seriatim.recursive(lambda c: 1 + x * c * c, field)

    ways = {
        "one slice": lambda: catalan()[:CATALAN_TERMS],
        "a term at a time": lambda: list(map(catalan().__getitem__, range(CATALAN_TERMS))),
        "as a power series of Sage": lambda: catalan().sage(CATALAN_TERMS).list(),
    }
    seriatim.set_threads(1)
    peer, wanted = least(theirs, 2)
    for way, work in ways.items():
        seconds, found = least(work, 30)
        assert found == wanted
        row(f"C = 1 + xC² mod p, 4,000 terms: {way}", seconds, "Sage", peer)


def row(job: str, ours: float, peer: str, theirs: float) -> None:
    times = [f"{t:.3g} s" if t >= 1 else f"{1000 * t:.3g} ms" for t in (ours, theirs)]
    ratio = float(f"{theirs / ours:.3g}")
    print(f"| {job} | {times[0]} | {peer} | {times[1]} | {ratio:,g} |", flush=True)


def lateness(work: Callable[[], object], delay: float) -> float:
    """How long after Ctrl-C the work stops."""
    timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
    start = time.perf_counter()
    timer.start()
    try:
        work()
    except KeyboardInterrupt:
        return time.perf_counter() - start - delay
    timer.cancel()
    raise AssertionError("the work ended by itself")


def stopping() -> None:
    series = seriatim.series
    jobs: list[Callable[[], object]] = [
        lambda: seriatim.factor(QUARTIC).compute(3 * 10**7),
        lambda: seriatim.factor(QUARTIC)[0][0][3 * 10**7],
        lambda: series("exp(exp(x) - 1)")[:20_000],
        lambda: series("(1 - sqrt(1 - 4x))/(2x)", "Z").far_coefficient(10**8),
        lambda: series("1/(1 - x - x^2)", f"Z/{PRIME}")[: 10**8],
        lambda: series(lambda n: n, "Z/7")[10**8],
        lambda: seriatim.Qp(7)(7).exp()[10**7],
        lambda: seriatim.kubota_leopoldt(1, 32, 37).prepare().polynomial()[0][5000],
        lambda: seriatim.factor("(2^107 - 1)*(2^127 - 1) + x"),
    ]
    seriatim.set_threads(0)
    delays = (0.3, 1.1, 2.5)
    with seriatim.budget(100), seriatim.limits(max_size=2**40):
        worst = max(lateness(job, delay) for job in jobs for delay in delays)
    print(
        f"\nCtrl-C after each of {delays} s stops {len(jobs)} kinds of work within {worst:.2f} s."
    )


if __name__ == "__main__":
    program = runner()
    print("| job | our time | peer | its time | ratio |\n|---|---|---|---|---|")
    for count in (1, seriatim.threads()):
        race_rust(program, count)
    race_sage()
    stopping()
