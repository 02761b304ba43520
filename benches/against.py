#!/usr/bin/env python3
"""Compares this checkout with an earlier commit, side by side in one run.

    python3 benches/against.py COMMIT builds          cold `cargo build --release` and `cargo test`
    python3 benches/against.py COMMIT jobs [PATTERN]  the jobs of the race, on one thread

A ratio is this checkout's time over the commit's, so below 1 this checkout is faster.
"""

import json
import math
import os
import re
import runpy
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "target/against"
BUILDS = [["build", "--release"], ["test"]]
# The two programs take turns so many times, and the least time of each counts.
TURNS = 2


def export(commit: str) -> Path:
    """The files of a commit, in a folder of their own."""
    folder = WORK / commit
    if not folder.exists():
        folder.mkdir(parents=True)
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def cargo(source: Path, arguments: list[str]) -> str:
    """Runs cargo with a target folder that belongs to this source, and returns its output."""
    environment = {**os.environ, "CARGO_TARGET_DIR": str(target(source))}
    return subprocess.check_output(["cargo", *arguments], cwd=source, env=environment, text=True)


def target(source: Path) -> Path:
    return WORK / ("target-here" if source == ROOT else f"target-{source.name}")


def cold_seconds(source: Path, arguments: list[str]) -> float:
    cargo(source, ["fetch", "--quiet"])
    profile = "release" if "--release" in arguments else "debug"
    shutil.rmtree(target(source) / profile, ignore_errors=True)
    start = time.perf_counter()
    cargo(source, [*arguments, "--quiet"])
    return time.perf_counter() - start


def compare_builds(earlier: Path) -> None:
    for arguments in BUILDS:
        before, now = (cold_seconds(source, arguments) for source in (earlier, ROOT))
        name = " ".join(["cargo", *arguments])
        print(f"{name:24}{before:8.0f} s{now:8.0f} s{now / before:8.2f}", flush=True)


def runner(source: Path) -> str:
    arguments = ["bench", "--bench", "runner", "--no-run", "--no-default-features"]
    lines = cargo(source, [*arguments, "--quiet", "--message-format=json"]).splitlines()
    return str(next(m["executable"] for m in map(json.loads, lines) if m.get("executable")))


def race_jobs() -> list[tuple[str, int]]:
    """Each job of the race at its sizes against peers, or else at its least size."""
    sys.path.insert(0, str(ROOT / "benches/race"))
    race = runpy.run_path(str(ROOT / "benches/race/race.py"))
    jobs = [(job, size) for job, size, *_ in race["RACES"]]
    jobs += [(job, sizes[0]) for job, sizes in race["GROWTH"].items() if job not in dict(jobs)]
    jobs += [(f"{kind}-product", 2**20) for kind in ("offline", "online")]
    equations = ("recursive", "implicit", "differential", "partitions", "rooted-trees")
    return list(dict.fromkeys(jobs + [(job, 100_000) for job in equations]))


def measure(program: str, job: str, size: int) -> tuple[float, str]:
    """The time of a job, and the digest of its answer."""
    environment = {**os.environ, "SERIATIM_THREADS": "1"}
    words = subprocess.check_output([program, "time", job, str(size)], env=environment).split()
    return float(words[0]), words[1].decode()


def compare_jobs(earlier: Path, pattern: str) -> None:
    programs, ratios = [runner(earlier), runner(ROOT)], []
    for job, size in race_jobs():
        if not re.search(pattern, job):
            continue
        runs = [measure(program, job, size) for _ in range(TURNS) for program in programs]
        if len({digest for _, digest in runs}) > 1:
            sys.exit(f"{job} at {size}: the answers differ")
        before, now = (min(seconds for seconds, _ in runs[first::2]) for first in (0, 1))
        ratios.append(now / before)
        print(f"{job:20}{size:>10}{before:12.6f} s{now:12.6f} s{now / before:8.2f}", flush=True)
    if not ratios:
        sys.exit(f"no job matches {pattern}")
    mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
    print(f"{len(ratios)} jobs: geometric mean {mean:.2f}, worst {max(ratios):.2f}")


def main() -> None:
    match sys.argv[1:]:
        case [commit, "builds"]:
            compare_builds(export(commit))
        case [commit, "jobs", *pattern] if len(pattern) < 2:
            compare_jobs(export(commit), "".join(pattern))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
