"""Column names that are told apart in any letter case, as databases and spreadsheets require."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ...core.errors import some_of, warn


def distinct(
    names: Sequence[str], *, key: Callable[[str], str] = str, reserved: Iterable[str] = (), max_bytes: int | None = None
) -> list[str]:
    """The names, with _2, _3 and so on after each repeat. A name that needs no change keeps its claim."""
    used = {key(name) for name in reserved}
    result: dict[int, str] = {}
    for column, name in enumerate(names):
        if name and key(name) not in used and _cut(name, "", max_bytes) == name:
            result[column] = name
            used.add(key(name))
    counts: dict[str, int] = {}
    for column, name in enumerate(names):
        if column not in result:
            stem = name or f"column_{column + 1}"
            free = _cut(stem, "", max_bytes)
            while key(free) in used:
                counts[stem] = counts.get(stem, 1) + 1
                free = _cut(stem, f"_{counts[stem]}", max_bytes)
            result[column] = free
            used.add(key(free))
    return [result[column] for column in range(len(names))]


def warn_of_new_names(reason: str, old: Sequence[str], new: Sequence[str]) -> None:
    changes = [f"{before} is now {after}" for before, after in zip(old, new, strict=True) if before and before != after]
    if changes:
        warn(f"{reason}: {some_of(changes, 12)}.")


def _cut(stem: str, ending: str, max_bytes: int | None) -> str:
    return (stem if max_bytes is None else stem.encode()[: max_bytes - len(ending)].decode(errors="ignore")) + ending
