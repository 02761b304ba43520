"""Forks and small stacks. Each test runs in a process of its own, which may hang or crash."""

import os
import subprocess
import sys
import textwrap

import pytest

PRELUDE = """
import multiprocessing, os, signal, threading
import seriatim
from seriatim import series

def attempt(work):
    try:
        return work()
    except (seriatim.Error, RecursionError) as error:
        return f"{type(error).__name__}: {error}"

def in_child(*works):
    child = os.fork()
    if not child:
        signal.alarm(60)
        print(*map(attempt, works), sep="\\n", flush=True)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0

def in_thread(work):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
"""
LOST = "Error: another thread was computing this value when the process forked"

forks = pytest.mark.skipif(not hasattr(os, "fork"), reason="the platform has no fork")


def lines(program: str) -> list[str]:
    command = [sys.executable, "-W", "ignore", "-c", PRELUDE + textwrap.dedent(program)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stderr) == (0, "")
    return [line.partition(";")[0] for line in run.stdout.splitlines()]


@pytest.mark.parametrize("kibibytes", [256, 1024])
def test_nested_rules_stop_before_the_stack_ends(kibibytes: int) -> None:
    program = f"""
        def chain(depth, rule):
            f = series(rule, "Z")
            for _ in range(depth):
                f = series(lambda n, below=f: below[n], "Z")
            return f

        def product(n):
            return (series([3**100_000], "Z") ** 2)[0] % 8

        def run():
            print(attempt(lambda: chain(300, lambda n: 1)[0]))
            # Work with large frames, at each depth up to the one that fails.
            outcomes = (attempt(lambda: chain(depth, product)[0]) for depth in range(300))
            print(next(outcome for outcome in outcomes if outcome != 1))
            print(series(lambda n: n, "Z")[3])

        threading.stack_size({kibibytes} << 10)
        in_thread(run).join()
    """
    *errors, last = lines(program)
    assert [error.partition(":")[0] for error in errors] == ["RecursionError"] * 2
    assert last == "3"


def test_the_bound_follows_the_stack() -> None:
    program = """
        def read():
            f = series(lambda n: 1, "Z")
            for _ in range(150):
                f = series(lambda n, below=f: below[n], "Z")
            print(f[0])

        for size, work in ((64 << 10, lambda: print(attempt(read))), (32 << 20, read)):
            threading.stack_size(size)
            in_thread(work).join()
    """
    refused, answered = lines(program)
    assert refused.startswith("RecursionError: a call needs")
    assert answered == "1"
