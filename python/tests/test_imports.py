"""The modules of the package import each other in one direction, and at the top of the file."""

import ast
import graphlib
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pytest

import seriatim

PACKAGE = Path(__file__).parents[1] / "seriatim"
SOURCES = {path.stem: path.read_text(encoding="utf-8") for path in PACKAGE.glob("*.py")}

# Each of these converts to or from a system that need not be installed. It is built on the rest
# of the package, which imports it only when an object of that system is given or asked for.
ADAPTERS = {
    "_from_pari",
    "_from_sage",
    "_from_sympy",
    "_load_sage",
    "_sage_multivariate",
    "_sage_padics",
    "_sage_parents",
    "_to_sage",
    "_to_sympy",
}


class Import(NamedTuple):
    """An import of a module of the package. A late one stands in a function."""

    module: str
    is_late: bool


def dotted_names(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        parts = ["seriatim" if node.level else None, node.module]
        return [".".join(filter(None, [*parts, alias.name])) for alias in node.names]
    return []


def imports(node: ast.AST, is_late: bool = False) -> Iterator[Import]:
    """Those that run. A name of the package that is no module is an import of `__init__`."""
    for name in dotted_names(node):
        package, module, *_ = [*name.split("."), ""]
        if package == "seriatim" and module != "_native":
            yield Import(module if module in SOURCES else "__init__", is_late)
    is_for_types = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    is_function = isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
    for child in node.orelse if is_for_types else ast.iter_child_nodes(node):
        yield from imports(child, is_late or is_function)


def faults(sources: dict[str, str]) -> list[str]:
    found, graph = [], {name: set() for name in sources}
    for name, source in sources.items():
        for module, is_late in imports(ast.parse(source)):
            if is_late and module not in ADAPTERS:
                found.append(f"{name} imports {module} late")
            elif not is_late and module in ADAPTERS and name not in ADAPTERS:
                found.append(f"{name} always imports the adapter {module}")
            elif not is_late or name in ADAPTERS:
                graph[name].add(module)
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        found.append(f"a cycle: {', '.join(error.args[1])}")
    return found


def test_there_is_no_cycle_and_only_adapters_are_imported_late() -> None:
    assert SOURCES.keys() > ADAPTERS
    assert faults(SOURCES) == []


@pytest.mark.parametrize(
    ("addition", "fault"),
    [
        ("from ._series import Series", "a cycle"),
        ("from seriatim import Series", "a cycle"),
        ("def f():\n    from . import _series", "_text imports _series late"),
        ("import seriatim._to_sage", "_text always imports the adapter _to_sage"),
    ],
)
def test_a_wrong_import_is_found(addition: str, fault: str) -> None:
    (found,) = faults({**SOURCES, "_text": f"{SOURCES['_text']}\n{addition}"})
    assert found.startswith(fault)


@pytest.mark.parametrize("name", ["series", "recursive", "system", "implicit", "ring", "Qp"])
def test_the_hints_of_a_function_below_the_classes_resolve(name: str) -> None:
    assert "return" in typing.get_type_hints(getattr(seriatim, name))
