"""From the paths that the user gave to the graph files of a batch."""

import os
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path

from balsep_cli.batch.folder import JSONL, REPLACED, TABLE
from balsep_cli.formats.catalog import GRAPH_SUFFIXES, OUTPUT_SUFFIXES, is_note, split_name

# About how much larger a graph's text is than its compressed file.
_COMPRESSION = 4


def find_graphs(
    paths: Iterable[str], out: str, *, any_suffix: bool = False, exclude: Sequence[str] = ()
) -> list[str]:
    """Each file once, the largest first. A missing or unreadable path stays, to be reported as a failure."""
    out_folder = Path(os.path.realpath(out))
    found: dict[str, str] = {}
    for given in paths:
        for path in _walk(given, out_folder, any_suffix) if os.path.isdir(given) else [given]:
            real = Path(os.path.realpath(path))
            if not _is_batch_output(real, out_folder) and not _is_excluded(path, given, exclude):
                found.setdefault(str(real), path)
    return sorted(found.values(), key=lambda path: (-_bulk(path), path))


def _walk(top: str, out_folder: Path, any_suffix: bool) -> Iterator[str]:
    """Follows links, but enters no folder twice, and never the output folder."""
    visited = {str(out_folder)}
    unreadable: list[OSError] = []
    for folder, subfolders, names in os.walk(top, onerror=unreadable.append, followlinks=True):
        if (real := os.path.realpath(folder)) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        for name in sorted(names):
            suffix = split_name(name)[1]
            wanted = suffix in GRAPH_SUFFIXES or (any_suffix and suffix not in OUTPUT_SUFFIXES.values())
            if wanted and not is_note(name):
                yield os.path.join(folder, name)
    yield from (error.filename for error in unreadable)


def _is_excluded(path: str, given: str, patterns: Sequence[str]) -> bool:
    """A pattern may match the end of the file's path, or of the path of a folder that it was found in."""
    parts, above = Path(path).parts, len(Path(given).parts) if path != given else 0
    runs = (
        os.path.join(*parts[start:end]) for end in range(above + 1, len(parts) + 1) for start in range(end)
    )
    return bool(patterns) and any(
        fnmatch(run, os.path.normpath(pattern)) for run in runs for pattern in patterns
    )


def _is_batch_output(path: Path, out_folder: Path) -> bool:
    """A file that this batch writes, or the results of another."""
    if path.suffix in OUTPUT_SUFFIXES.values():
        return path.parent == out_folder or path.parent.parent == out_folder / REPLACED
    return path.name in (JSONL, TABLE) and (path.parent == out_folder or path.with_name(JSONL).exists())


def _bulk(path: str) -> int:
    try:
        return os.path.getsize(path) * (_COMPRESSION if path.lower().endswith((".gz", ".bz2", ".xz")) else 1)
    except OSError:
        return 0
