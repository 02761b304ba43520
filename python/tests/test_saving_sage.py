"""Sage's own `save` and `dumps`, and the parents that a value came from."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import passagemath_combinat as combinat
import passagemath_pari as sage
import pytest
from passagemath_pari import GF, QQ, ZZ
from sage.misc.persist import dumps, loads, save
from specimens import MAKERS, seen

import seriatim
from seriatim import series

Q7 = combinat.PowerSeriesRing(sage.Zmod(7), "q", default_prec=4)
LAZY = combinat.LazyPowerSeriesRing(ZZ, "q")


def load(path: Path) -> Any:
    """Sage's own `load` needs its interpreter too, which a modular Sage may lack."""
    return loads(path.with_suffix(".sobj").read_bytes())


def test_sage_saves_every_value(tmp_path: Path) -> None:
    values = [make() for make in MAKERS.values()]
    save(values, str(tmp_path / "all"))
    assert seen(load(tmp_path / "all"), 4) == seen(values, 4)
    save(seriatim.Qp(7)(2).sqrt(), str(tmp_path / "one"))
    assert load(tmp_path / "one")[:3] == [3, 1, 2]


@pytest.mark.parametrize(
    "make",
    [
        lambda: seriatim.ring(sage.Qp(5, 7)),
        lambda: seriatim.ring(GF(ZZ(27), "b")).gen() + 1,
        lambda: 1 / series(1 - Q7.gen()),
        lambda: seriatim.padic(sage.Zp(5, 7)(6), 5).log(),
        lambda: seriatim.prepare(series(sage.Qp(5, 7)["T"]([5, 1, 1]))).polynomial(),
        lambda: seriatim.factor(ZZ["t"]([4, 0, 1]))[0][0],
    ],
)
def test_a_pickle_keeps_the_parent(make: Callable[[], Any]) -> None:
    wanted, found = make().sage(), loads(dumps(make())).sage()
    assert (found, repr(found), sage.parent(found)) == (wanted, repr(wanted), sage.parent(wanted))


def test_a_loaded_result_passes_on_its_parent() -> None:
    field = sage.Qp(5, 7)
    prepared = loads(dumps(seriatim.prepare(series(field["T"]([5, 1, 1])))))
    assert prepared.roots()[0][0].sage().parent() is field


def test_a_new_process_passes_on_the_parent() -> None:
    program = "import passagemath_combinat as s; print((1 / s.loads(open(0, 'rb').read())).sage())"
    shown = subprocess.check_output(
        [sys.executable, "-c", program], input=dumps(series(1 - Q7.gen()))
    )
    assert shown.strip() == b"1 + q + q^2 + q^3 + O(q^4)"


def test_a_lazy_series_of_sage_stays_lazy() -> None:
    q = LAZY.gen()
    f = series(1 / (1 - q - q**2))
    assert f[3] == 3
    loaded = loads(dumps(f))
    assert (loaded[10], loaded.sage()[11], loaded.sage().parent()) == (89, 144, LAZY)


def test_a_file_takes_the_numbers_of_sage(tmp_path: Path) -> None:
    seriatim.save({ZZ(2): QQ((1, 2)), "f": series(1 - Q7.gen())}, tmp_path / "f")
    loaded = seriatim.load(tmp_path / "f")
    assert (2 * loaded[2], loaded["f"].list()) == (1, [1, 6])
