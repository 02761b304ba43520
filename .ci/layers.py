#!/usr/bin/env python3
"""Fails if a module of the library uses one of a higher layer, or if a folder is too full."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# From the bottom up. A module may use those of earlier rows, and none of its own row.
LAYERS = [
    ["kernel"],
    ["algebra"],
    ["engine"],
    ["local"],
    ["weierstrass"],
    ["factor", "curve", "frobenius", "guess", "iwasawa", "lagrange", "multivariate"],
    ["text"],
    ["save"],
    ["command"],
    ["cli"],
]
HEIGHT = {module: height for height, row in enumerate(LAYERS) for module in row}

MOST_FILES = 20
RUST_FOLDERS = ["src", "crates", "python/src", "tests", "benches", "examples"]

# A string, a character or a comment. A path inside one is no use of a module.
PROSE = re.compile(
    r"""\bb?r(\#*)".*?"\1 | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])' | //[^\n]* | /\*.*?\*/""",
    re.DOTALL | re.VERBOSE,
)
# The tests at the end of a file may use any layer.
TESTS = re.compile(r"^#\[cfg\(test\)\]\nmod \w+ \{$.*?^\}$", re.DOTALL | re.MULTILINE)


def code_of(path: Path) -> str:
    """The text without its prose and its tests. Each line keeps its number."""

    def blank(match: re.Match[str]) -> str:
        return "\n" * match[0].count("\n")

    return TESTS.sub(blank, PROSE.sub(blank, path.read_text(encoding="utf-8")))


def first_names(tree: str) -> Iterator[str]:
    """For a text that starts with `a::b`, a; with `{a::{b, c}, d}`, a and d."""
    depth, is_first = 0, True
    for token in re.finditer(r"\w+|\S", tree):
        if token[0] in "{}":
            depth += 1 if token[0] == "{" else -1
        elif token[0] == ",":
            is_first = depth == 1
        elif is_first:
            yield token[0]
            is_first = False
        if depth == 0:
            return


def homes(root: str) -> dict[str, str | None]:
    """The layer of each name in the crate's root; None for a name of another project."""
    home: dict[str, str | None] = {module: module for module in HEIGHT}
    home["seriatim_kernel"] = "kernel"
    sources = {
        name: source
        for source, tree in re.findall(r"\buse (?:crate::)?(\w+)::([^;]*);", root)
        for name in re.findall(r"(\w+)\s*(?:[,}]|$)", tree)
    }
    for name in sources.keys() - home.keys():
        source = sources[name]
        while source not in home and source in sources:
            source = sources[source]
        home[name] = home.get(source)
    return home


def wrong_arrows(library: Path) -> Iterator[str]:
    home = homes(code_of(library / "lib.rs"))
    for path in sorted(library.rglob("*.rs")):
        parts = path.relative_to(library).with_suffix("").parts
        if parts[0] in ("lib", "bin") or "tests" in parts:
            continue
        if parts[0] not in HEIGHT:
            yield f"{path}: the module {parts[0]} has no row in LAYERS"
            continue
        code, depth = code_of(path), len(parts) - (parts[-1] == "mod")
        for start in re.finditer(rf"\b(?:crate::|(?<!::)(?:super::){{{depth}}})", code):
            line = code.count("\n", 0, start.start()) + 1
            for name in first_names(code[start.end() :]):
                if name not in home:
                    yield f"{path}:{line}: crate::{name} cannot be traced to a layer"
                elif (used := home[name]) and used != parts[0] and HEIGHT[used] >= HEIGHT[parts[0]]:
                    yield f"{path}:{line}: {parts[0]} uses {used}, which is not below it"


def full_folders() -> Iterator[str]:
    paths = (path for top in RUST_FOLDERS for path in (ROOT / top).rglob("*.rs"))
    for folder in sorted({path.parent for path in paths}):
        if (count := len(list(folder.glob("*.rs")))) > MOST_FILES:
            yield f"{folder} holds {count} files of Rust, and may hold {MOST_FILES}"


if __name__ == "__main__":
    faults = [*wrong_arrows(ROOT / "src"), *full_folders()]
    sys.exit("\n".join(faults).replace(f"{ROOT}/", "") or 0)
