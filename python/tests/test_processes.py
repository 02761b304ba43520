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


@forks
def test_a_fork_while_a_thread_is_in_a_rule() -> None:
    program = """
        inside, go_on = threading.Event(), threading.Event()

        def rule(n):
            if n == 3:
                inside.set()
                go_on.wait()
            return n

        f, other = series(rule, "Z"), series("1/(1 - 2x)", "Z")
        square = f * f
        readers = [in_thread(lambda: square[9]) for _ in range(2)]
        inside.wait()

        def on_new_thread():
            found = []
            in_thread(lambda: found.append(attempt(lambda: f[5]))).join()
            return found[0]

        in_child(
            lambda: f[:3], lambda: f[5], lambda: square[9], on_new_thread,
            lambda: other[10], lambda: series("exp(x)")[3],
        )
        go_on.set()
        for reader in readers:
            reader.join()
        print(square[9])
    """
    assert lines(program) == ["[0, 1, 2]", LOST, LOST, LOST, "1024", "1/6", "120"]


@forks
def test_forks_while_threads_are_in_arithmetic() -> None:
    program = """
        seriatim.set_threads(3)
        text, p = "C(x) = 1 + x*C(x)^2", "Z/998244353"
        wanted = series(text, p)[300], seriatim.Qp(7)(2).sqrt()[300]
        state, is_over = [series(text, p), seriatim.Qp(7)(2).sqrt()], threading.Event()

        def read():
            while not is_over.is_set():
                state[:] = f, a = series(text, p), seriatim.Qp(7)(2).sqrt()
                assert ((f * f)[299], a[300]) == wanted

        def multiply():
            while not is_over.is_set():
                assert (series([1 << 9_000_000], "Z") ** 2)[0].bit_length() == 18_000_001

        threads = [in_thread(read), in_thread(read), in_thread(multiply)]
        for _ in range(12):
            in_child(
                lambda: (state[0][300], state[1][300]) == wanted,
                lambda: series(text, p)[300] == wanted[0],
                lambda: (series([3**40_000], "Z") ** 2)[0] == 9**40_000,
            )
        is_over.set()
        for thread in threads:
            thread.join()
    """
    found = lines(program)
    assert set(found[::3]) <= {"True", LOST}
    assert found[1::3] == found[2::3] == ["True"] * 12


@forks
def test_a_fork_while_a_thread_multiplies_the_terms_of_a_series() -> None:
    program = """
        large, started = 1 << 100_000, threading.Event()
        f = series(lambda n: large, "Z")
        f[:2000]
        square = f * f
        def read():
            with seriatim.budget(progress=lambda *_: started.set()):
                square[:2000]
            started.set()
        in_thread(read)
        started.wait()
        in_child(lambda: f[1999] == large, lambda: f[2000] == large, lambda: series("x")[1])
    """
    known, further, new = lines(program)
    assert (known, new) == ("True", "1")
    assert further in ("True", LOST)


@forks
def test_a_child_refuses_all_work_if_a_thread_could_not_pause() -> None:
    program = """
        seriatim._bridge._FORK_PATIENCE = 10
        inside = threading.Event()
        def read():
            with seriatim.budget(progress=lambda *_: inside.set() or threading.Event().wait()):
                series("A(A(x)) = x + x^2", "Z/1000000007", initial=[0, 1])[10**6]
        in_thread(read)
        inside.wait()
        in_child(lambda: series("x")[1])
        print(series("x")[1])
    """
    in_child, in_parent = lines(program)
    assert in_child.startswith("Error: this process was forked while")
    assert in_parent == "1"


@forks
def test_a_rule_may_fork_a_pool() -> None:
    program = """
        def coefficient(n):
            return series("1/(1 - 2x)", "Z")[n]

        def rule(n):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                return pool.apply(coefficient, [n])

        print(series(rule, "Z")[:3])
    """
    assert lines(program) == ["[1, 2, 4]"]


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
