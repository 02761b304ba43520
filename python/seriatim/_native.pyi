from collections.abc import Callable, Sequence
from typing import Any, Self, final

__all__ = [
    "VERSION",
    "Handle",
    "Setting",
    "after_fork_in_child",
    "after_fork_in_parent",
    "before_fork",
    "call",
    "replace_file",
    "run_command",
    "set_threads",
    "threads",
]

VERSION: str

@final
class Handle: ...

@final
class Setting:
    def __new__(
        cls,
        seconds: float | None,
        timeout: float | None,
        limits: Sequence[int | None],
        progress: Callable[[str, int, int | None], object] | None,
    ) -> Self: ...

def call(
    operation: str, arguments: tuple[object, ...], setting: Setting
) -> tuple[Any, list[list[str]]]: ...
def before_fork(patience: int) -> None: ...
def after_fork_in_parent() -> None: ...
def after_fork_in_child() -> None: ...
def replace_file(path: str, contents: bytes) -> None: ...
def run_command(arguments: Sequence[str]) -> int: ...
def threads() -> int: ...
def set_threads(count: int) -> None: ...
