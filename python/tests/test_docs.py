"""The examples in the docstrings, in the manual and in the notebook run, and show what they say."""

import doctest
import importlib
import inspect
import pkgutil
from fractions import Fraction
from pathlib import Path
from typing import Any

import nbclient
import nbformat
import pytest

import seriatim

ROOT = Path(__file__).parents[2]
PUBLIC = {name: getattr(seriatim, name) for name in seriatim.__all__}
MODULES = [f"seriatim.{module.name}" for module in pkgutil.iter_modules(seriatim.__path__)]


def test_docstrings() -> None:
    names = {**PUBLIC, "Fraction": Fraction}
    results = [
        doctest.testmod(importlib.import_module(name), globs=names, optionflags=doctest.ELLIPSIS)
        for name in ["seriatim", *MODULES]
    ]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 80


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(f"docs/{name}.md" for name in ("python", "variables", "analysis", "curves", "package")),
        *(f"docs/{name}.md" for name in ("singular", "approximants", "dirichlet")),
    ],
)
def test_the_manual(page: str) -> None:
    text = (ROOT / page).read_text(encoding="utf-8").replace("\n```", "\n\n```")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert result.failed == 0 < result.attempted


def test_every_public_name_has_a_docstring() -> None:
    methods = [
        method
        for owner in PUBLIC.values()
        if inspect.isclass(owner)
        for name, method in inspect.getmembers(owner, inspect.isfunction)
        if not name.startswith("_") and method.__module__.startswith("seriatim")
    ]
    assert [item for item in [*PUBLIC.values(), *methods] if not item.__doc__] == []


def shown(notebook: Any) -> list[Any]:
    """What the cells show, without the progress bar."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [out.get("data", out.get("text")) for out in outputs if out.get("name") != "stderr"]


def test_the_notebook_shows_what_it_has_stored() -> None:
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    stored = shown(notebook)
    nbclient.execute(notebook, timeout=120)
    assert shown(notebook) == stored
    assert {"text/latex", "image/svg+xml"} <= {kind for data in stored for kind in data}
