"""The graphs and balances that a comparison runs on."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from balsep_cli import generate
from balsep_cli.errors import InputError
from balsep_cli.formats import GRAPH_SUFFIXES, read_graph, split_name
from balsep_cli.graph import Graph
from balsep_cli.partition import Balance

DEFAULT_BALANCES = ("1/3", "0.45")
REFERENCE_COLUMNS = ("metis", "best_peer", "best_known")
GENERATED: dict[str, Callable[[], Graph]] = {
    "grid-2d": partial(generate.grid, 100, 100),
    "grid-3d": partial(generate.grid, 16, 16, 16),
    "delaunay": partial(generate.delaunay, 10_000, 1),
    "geometric": partial(generate.geometric, 10_000, 10, 1),
    "power-law": partial(generate.power_law, 3000, 3, 1),
    "planted": partial(generate.planted, 3000, 30, 8, 1),
}


@dataclass(frozen=True)
class Instance:
    """A graph, and for each balance as it was typed, the published sizes by REFERENCE_COLUMNS."""

    name: str
    load: Callable[[], Graph]
    cases: dict[str, dict[str, int]]


def find_instances(folder: Path | None, names: Sequence[str], balances: Sequence[str]) -> list[Instance]:
    """Empty `names` or `balances` select all."""
    loaders = GENERATED if folder is None else graph_files(folder)
    reference = _reference(folder / "reference.tsv") if folder else {}
    wanted = names or list(reference or loaders)
    if missing := [name for name in wanted if name not in loaders]:
        raise InputError(f"there is no graph named {missing[0]}", f"Choose from {', '.join(loaders)}.")
    instances = []
    for name in wanted:
        listed = reference.get(name, {})
        by_value = {Balance.parse(c): c for c in listed}
        chosen = [by_value.get(Balance.parse(c), c) for c in balances or listed or DEFAULT_BALANCES]
        instances.append(Instance(name, loaders[name], {c: listed.get(c, {}) for c in chosen}))
    return instances


def graph_files(folder: Path) -> dict[str, Callable[[], Graph]]:
    """Read without weights: no peer can take them as costs while balancing by count."""
    listing = sorted(folder.iterdir()) if folder.is_dir() else []
    paths = [path for path in listing if split_name(path)[1] in GRAPH_SUFFIXES]
    if any((folder / f"{name}.tsv").exists() for name in ("reference", "parts", "dismantling")):
        paths = [path for path in paths if path.suffix != ".tsv"]
    if not paths:
        raise InputError("this is not a folder with graph files in it", source=str(folder))
    stems = [split_name(path)[0] for path in paths]
    return {
        stem if stems.count(stem) == 1 else path.name: partial(read_graph, path, unweighted=True)
        for stem, path in zip(stems, paths, strict=True)
    }


def _reference(path: Path) -> dict[str, dict[str, dict[str, int]]]:
    sizes: dict[str, dict[str, dict[str, int]]] = {}
    for row in csv.DictReader(path.read_text().splitlines() if path.exists() else [], delimiter="\t"):
        known = {column: int(row[column]) for column in REFERENCE_COLUMNS if row.get(column, "").isdigit()}
        sizes.setdefault(row["graph"], {})[row["c"]] = known
    return sizes
