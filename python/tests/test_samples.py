"""The files and pickles that each version of the format has written still load."""

import pickle
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from specimens import ALL_MAKERS, seen, with_callbacks, with_monomial_callbacks

import seriatim

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "tests" / "samples" / "v1"


@pytest.fixture(scope="module")
def saved() -> dict[str, Any]:
    files = sorted(path.name for path in SAMPLES.glob("python*.seriatim"))
    return {name: value for file in files for name, value in seriatim.load(SAMPLES / file).items()}


@pytest.mark.parametrize("name", ALL_MAKERS)
def test_a_file_of_version_1(name: str, saved: dict[str, Any]) -> None:
    assert seen(saved[name], has_words=False) == seen(ALL_MAKERS[name](), has_words=False)


@pytest.mark.parametrize(
    ("file", "make"),
    [("python.pickle", with_callbacks), ("python.variables.pickle", with_monomial_callbacks)],
)
def test_a_pickle_of_version_1(file: str, make: Callable[[], Any]) -> None:
    loaded = pickle.loads((SAMPLES / file).read_bytes())
    assert seen(loaded, has_words=False) == seen(make(), has_words=False)


def record_names() -> set[str]:
    folder = ROOT / "src" / "command" / "bindings"
    names = set(re.findall(r'record_name!\("(\w+)"\)', (folder / "saving" / "mod.rs").read_text()))
    for group, rows in re.findall(r'"([\w.]*)" \{([^}]*)\}', (folder / "names.rs").read_text()):
        names |= {group + name for name in re.findall(r'"(\w+)" =>', rows)}
    return names


def test_the_manual_and_the_samples_have_every_record() -> None:
    names, manual = record_names(), (ROOT / "docs" / "format.md").read_text(encoding="utf-8")
    samples = b"".join(path.read_bytes() for path in SAMPLES.glob("python.*"))
    written = {name: f"python.{name}".encode() for name in names}
    assert len(names) > 40
    assert [
        name for name, full in written.items() if bytes([len(full)]) + full not in samples
    ] == []
    assert [name for name in names if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("name", ["series.seriatim", "over_words.seriatim", "jobs/0.checkpoint"])
def test_a_file_from_elsewhere_is_named(name: str) -> None:
    with pytest.raises(seriatim.DomainError, match="only what Python has saved"):
        seriatim.load(SAMPLES / name)
