"""The names that the examples in docstrings use."""

from fractions import Fraction
from typing import Any

import pytest

import seriatim


@pytest.fixture(autouse=True)
def _names(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace.update({name: getattr(seriatim, name) for name in seriatim.__all__})
    doctest_namespace["Fraction"] = Fraction
