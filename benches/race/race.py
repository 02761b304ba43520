#!/usr/bin/env python3
"""Race seriatim against every peer that is installed, and check that the answers agree.

    python3 benches/race/race.py              run everything and rewrite docs/performance.md
    python3 benches/race/race.py PATTERN      run the jobs that match, on one thread, and only print

The peers are gp and Singular on the PATH, the FLINT that build-flint leaves, and passagemath in the
Python that runs this script. A peer that is missing is left out.
"""
import importlib.metadata
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import namedtuple
from pathlib import Path

import peers
import report

ROOT = Path(__file__).resolve().parents[2]
FLINT = ROOT / "target/peers/flint"
TIMEOUT = 60
Result = namedtuple("Result", "seconds digest megabytes")

BITS = [200_000, 2_000_000, 20_000_000]
# The basic operations and their sizes. The report gives the geometric mean of their ratios.
BASIC = {
    "int-product": [*BITS, 200_000_000],
    "int-division": [200_000, 20_000_000],
    "int-gcd": [20_000, 2_000_000],
    **{f"mod-{name}": [1000, 500_000] for name in ("product", "inverse", "log", "sqrt", "exp")},
    **{f"mod-{name}": [100_000] for name in ("compose", "revert")},
    **{f"big-{name}": [500_000] for name in ("product", "inverse", "exp")},
    **{f"q-{name}": [2000] for name in ("bell", "bernoulli", "tan")},
    **{f"q-{name}": [5000] for name in ("sqrt", "involutions")},
    "q-revert": [400],
    "q-compose": [500],
    "z-partitions": [50_000],
    "z-tau": [500_000],
    **{f"padic-{name}": [300_000] for name in ("exp", "log")},
}
# Equations, against a Newton iteration that is written for each. The report gives the geometric mean of their ratios.
EQUATIONS = {
    **{f"equation-{name}": [1000, 20_000, 400_000] for name in ("cubic", "riccati", "trees", "cubic-by-terms", "trees-by-terms")},
    "dense-cubic": [500, 3000],
}
# Other rings, and the sizes of most requests, each with its target.
RINGS = [
    *[(f"{ring}-{name}", size, 1.5) for ring in ("galois", "wide") for name in ("square", "inverse") for size in (5000, 50_000)],
    *[("small-product", size, 1.5) for size in (30_000, 300_000)],
    *[(f"prime-{name}", 300_000, 1) for name in ("product", "inverse", "exp")],
    *[(f"dense-{name}", size, 1) for name, size in [("inverse", 3000), ("power", 3000), ("compose", 500), ("revert", 500)]],
]
SHORT_SIZES = [10, 25, 60, 200]
SHORT = {
    **{f"mod-{name}": 0.5 for name in ("product", "inverse", "log", "sqrt", "exp", "compose", "revert")},
    **{f"big-{name}": 0.5 for name in ("product", "inverse", "exp")},
    **{f"q-{name}": 1 for name in ("bell", "bernoulli", "tan", "sqrt", "involutions", "revert", "compose")},
}
# Each race is a job, a size, a peer, and the least ratio of the peer's time to ours that is aimed at.
RACES = [
    *[(job, size, "flint", 1) for job, sizes in BASIC.items() for size in sizes],
    *[(job, size, "flint", 0.6) for job, sizes in EQUATIONS.items() for size in sizes],
    *[(job, size, "flint", target) for job, size, target in RINGS],
    *[(job, size, "flint", target) for job, target in SHORT.items() for size in SHORT_SIZES],
    *[(job, bits, "flint", 1) for job in ("to-decimal", "from-decimal") for bits in BITS],
    ("quartic", 32_768, "gp", 500),
    ("many", 10_000, "gp", 3),
    *[(f"local-{k}", digits, "gp", 1) for k, digits in enumerate([400, 3000, 300, 200, 400], 1)],
    ("local-6", 1000, "gp", 5),
    ("catalan-modular", 2**20, "flint", None),
    ("catalan-modular", 4000, "sage", 1000),
    ("implicit", 60, "sage", None),
    ("differential", 1000, "sage", None),
    ("partitions", 150, "sage", None),
    ("rooted-trees", 1000, "sage", None),
    ("catalan-root", 10_000, "flint", 1),
    ("catalan-equation", 10_000, "flint", 1),
    ("exp-x", 2000, "flint", 1),
    ("sqrt2", 250_000, "gp", 1),
    ("sqrt2", 1_000_000, "sage", 10),
    ("prepare", 500, "gp", 2),
    ("roots", 2000, "gp", 1),
    ("l-function", 200, "gp", 10),
    ("factor-random", 100, "gp", 1 / 3),
    ("swinnerton-dyer", 64, "gp", 1 / 10),
    ("medium-prime", 20, "gp", 1 / 3),
    *[(f"plane-{name}", 0, "Singular", 1 / 5) for name in ("wide", "tall", "square")],
    *[(f"curve-{name}", 0, "Singular", 1) for name in ("cases", "contact", "g5")],
    *[(f"milnor-{name}", 0, "Singular", 0.5) for name in ("node", "triple", "cusp", "pair")],
    *[(f"dirichlet-{name}", size, "gp", 1 if size == 10**6 else None) for name in ("product", "quotient", "euler") for size in (100, 10**6)],
    ("dirichlet-euler-text", 10**6, "gp", None),
    *[("pade-modular", size, "gp", None) for size in (10, 3000)],
    *[("pade-exp", size, "gp", None) for size in (10, 60)],
    ("several-prepare", 10, "Singular", None),
    ("several-prepare", 40, "Singular", 500),
    ("several-rational", 10, "sage", None),
    ("several-rational", 80, "sage", 5),
]
# Jobs modulo a prime that must take quasi-linear time, each with the smaller of its two sizes.
QUASI_LINEAR = {"equation-cubic": 40_000, "equation-trees": 40_000, "trees-by-closure": 10_000, "both-sides": 10_000, "dilation": 10_000,
                "continued-fraction": 2000, "product-loop": 2000, "translation": 50_000, "huge-power": 10_000}
# Each job is also run at these sizes, to see how it grows.
GROWTH = {
    **{job: [20_000_000, 200_000_000] for job in ("int-product", "int-division", "to-decimal", "from-decimal")},
    "quartic": [10_000, 100_000, 1_000_000],
    "many": [10_000, 100_000],
    **{job: [size, 10 * size] for job, size, *_ in RACES if job.startswith("local-")},
    "unforeseen-product": [2**20, 10 * 2**20],
    "catalan-root": [3000, 30_000],
    "catalan-equation": [1000, 10_000],
    "exp-x": [2000, 20_000],
    "q-bell": [200, 2000],
    "mod-revert": [100_000, 1_000_000],
    "prepare": [500, 5000],
    "l-function": [200, 2000],
    "true-series": [100_000, 1_000_000],
    "far-motzkin": [100_000, 1_000_000],
    "over-gf101": [1000, 10_000],
    "over-gaussian": [1000, 10_000],
    "puiseux": [100, 1000],
    **{job: [size, 10 * size] for job, size in QUASI_LINEAR.items()},
    "q-sum": [1500, 15_000],
    "legendre": [52, 520],
    "padic-binomial": [400, 4000],
    "inexact-inverse": [4000, 40_000],
    "rising-unit": [100, 1000],
}
# The most that ten times the size may cost, where there is a target.
MOST_GROWTH = {**dict.fromkeys([*QUASI_LINEAR, "unforeseen-product"], 15), "q-sum": 120}
SETTINGS = {"all": {}, "one": {"SERIATIM_THREADS": "1"}, "avx2": {"SERIATIM_THREADS": "1", "SERIATIM_KERNEL": "avx2"}}


def measure(command, text="", settings=None):
    """Runs a command that prints its time and digest; None if it runs out of time."""
    with tempfile.TemporaryFile("w+") as source, tempfile.NamedTemporaryFile("r") as peak:
        source.write(text)
        source.seek(0)
        # GNU time starts the command from a small process, so the peak is the command's own.
        timed = [shutil.which("time"), "-f", "%M", "-o", peak.name] if shutil.which("time") else []
        child = subprocess.Popen(timed + command, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                 text=True, env={**os.environ, **(settings or {})}, start_new_session=True)
        try:
            out, err = child.communicate(timeout=TIMEOUT)
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGKILL)
            child.communicate()
            return None
        words = (out.strip().splitlines() or [""])[-1].split()
        if child.returncode or len(words) < 2 or not words[1].isdigit():
            sys.exit(f"{command} failed:\n{out[-2000:]}{err[-2000:]}")
        return Result(float(words[0]), int(words[1]), int(peak.read() or 0) / 1024)


def build():
    command = ["cargo", "bench", "--bench", "runner", "--no-run", "--no-default-features", "--message-format=json"]
    lines = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return next(m["executable"] for m in map(json.loads, lines) if m.get("executable"))


def versions():
    def output(*command):
        return subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout.strip()

    found = {}
    if shutil.which("gp"):
        found["gp"] = "PARI/GP " + output("gp", "--version-short")
    if shutil.which("Singular"):
        found["Singular"] = "Singular " + output("Singular", "--dump-versiontuple")
    if FLINT.exists():
        found["flint"] = output(FLINT, "--version")
    try:
        found["sage"] = "passagemath " + importlib.metadata.version("passagemath-flint")
    except importlib.metadata.PackageNotFoundError:
        pass
    return found


class Track:
    """Measures on demand, and remembers."""

    def __init__(self):
        self.runner, self.known = build(), {}

    def ours(self, job, size, setting):
        if (job, size, setting) not in self.known:
            self.known[job, size, setting] = measure([self.runner, "time", job, str(size)], settings=SETTINGS[setting])
        return self.known[job, size, setting]

    def input(self, job, size):
        return subprocess.check_output([self.runner, "input", job, str(size)], text=True).replace(" ", "").split()

    def theirs(self, job, size, peer):
        lines = self.input(job, size)
        if peer == "flint":
            result = measure([str(FLINT), job.removesuffix("-by-terms"), str(size)])
        elif peer in peers.LIBRARIES:
            result = measure([sys.executable, peers.__file__, peer, job, str(size)], "\n".join(lines))
        else:
            result = measure([peer, "-q", *["-f"] * (peer == "gp")], peers.SCRIPTS[peer, job](size, lines))
        ours = self.ours(job, size, "one")
        if result and result.digest != ours.digest:
            sys.exit(f"{job} at {size}: {peer} has the digest {result.digest}, and we have {ours.digest}")
        ratio = f"{result.seconds / ours.seconds:9.2f}" if result else "  too slow"
        print(f"{job:18}{size:>10} {peer:9}{report.seconds(ours):>10}{report.seconds(result):>10}{ratio}", flush=True)
        return result


def main():
    track, installed = Track(), versions()
    pattern = sys.argv[1] if sys.argv[1:] else None
    races = [race for race in RACES if race[2] in installed and re.search(pattern or "", race[0])]
    results = [(race, track.theirs(*race[:3])) for race in races]
    if pattern is None:
        parts = {"basic": lambda job, size: size in BASIC.get(job, []), "equations": lambda job, size: job in EQUATIONS,
                 "rings": lambda job, size: any(ring[:2] == (job, size) for ring in RINGS),
                 "standard": lambda job, size: job.startswith(("dirichlet-", "pade-", "milnor-")),
                 "several": lambda job, size: job.startswith("several-"),
                 "short": lambda job, size: job in SHORT and size in SHORT_SIZES}
        report.write(ROOT / "docs", track, installed, results, parts, GROWTH, MOST_GROWTH, TIMEOUT)


if __name__ == "__main__":
    main()
