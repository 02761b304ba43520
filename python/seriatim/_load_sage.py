"""Starts Sage, whose modules cannot be imported in just any order."""

import contextlib
import importlib
import sys

# A whole Sage has the first, and a modular one some of the others.
_ENTRIES = (
    "sage.all",
    *(f"passagemath_{part}" for part in ("categories", "pari", "flint", "combinat")),
)

for _entry in _ENTRIES:
    with contextlib.suppress(ImportError):
        importlib.import_module(_entry)
        if _entry == "sage.all":
            break

if "sage.rings.integer" not in sys.modules:
    raise ImportError("Sage is not installed; passagemath has it as packages for pip")
