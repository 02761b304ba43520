"""Checks on a real cluster of Dask. They run in a process of their own, by their names."""

import doctest
import os
import signal
import sys
import tempfile
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster

import seriatim
from seriatim import Series, series

TREES = "A = x*exp(Sum_{k>=1} A(x^k)/k), A(0) = 0"
PAGE = Path(__file__).parents[3] / "docs" / "cluster.md"


def die_once(mark: Path) -> None:
    """Kill the first worker that comes here."""
    try:
        mark.touch(exist_ok=False)
    except FileExistsError:
        return
    os.kill(os.getpid(), signal.SIGKILL)


def extended(f: Series, n: int, mark: Path) -> tuple[Series, seriatim.Factorization]:
    f[: n // 2]
    die_once(mark)
    f[:n]
    return f, f.factor()


def values_cross(client: Client, mark: Path) -> None:
    family = [k + series(TREES, "Z") for k in (2, 6, 30)] + [series(lambda n: n + 6, "Z")]
    futures = [client.submit(extended, f, 200, mark, pure=False) for f in family]
    for f, (returned, primes) in zip(family, client.gather(futures), strict=True):
        assert returned[:220] == f[:220]
        assert [prime[:30] for prime, _ in primes] == [prime[:30] for prime, _ in f.factor()]
    root = client.submit(seriatim.Padic.sqrt, client.scatter(seriatim.Qp(7)(2))).result()
    assert root[:3] == [3, 1, 2]
    doubt = client.submit(seriatim.factor, "12 + 2x + O(x^2)").exception()
    assert isinstance(doubt, seriatim.PrecisionError)
    assert [prime[0] for prime, _ in doubt.partial] == [3]


class Killing(Executor):
    """The tenth task of one kind kills its worker, after it has done its work."""

    def __init__(self, client: Client, kind: str, mark: Path) -> None:
        self.executor, self.kind, self.mark, self.count = client.get_executor(), kind, mark, 0

    def submit(self, fn: Any, /, *args: Any, **kwargs: Any) -> Future[Any]:
        self.count += self.kind in args
        mark = self.mark if self.kind in args and self.count == 10 else None

        def task() -> Any:
            result = fn(*args, **kwargs)
            if mark:
                die_once(mark)
            return result

        return self.executor.submit(task)


def on_a_cluster() -> None:
    expected = series(TREES, "Z")[:1500]
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        values_cross(client, Path(folder, "values"))
        for kind in ("residues", "rebuild"):
            executor = Killing(client, kind, Path(folder, kind))
            assert seriatim.over_primes(series(TREES, "Z"), 1500, executor) == expected
        assert sorted(os.listdir(folder)) == ["rebuild", "residues", "values"]


def the_manual() -> None:
    text = PAGE.read_text(encoding="utf-8").replace("\n```", "\n\n```")
    examples = doctest.DocTestParser().get_doctest(text, {}, PAGE.name, PAGE.name, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.failed == 0 < result.attempted


if __name__ == "__main__":
    globals()[sys.argv[1]]()
