"""Values and `over_primes` on a cluster of Dask, with workers that are killed on the way."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "loopback"


@pytest.mark.parametrize("check", ["on_a_cluster", "the_manual"])
def test_on_loopback(check: str, tmp_path: Path) -> None:
    environment = {
        **os.environ,
        "PYTHONPATH": str(FOLDER),
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path),
    }
    command = [sys.executable, str(FOLDER / "cluster.py"), check]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "not on loopback" not in run.stderr
