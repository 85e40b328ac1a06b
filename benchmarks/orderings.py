"""Our orders beside METIS's, AMD's and NESDIS's: what each costs to find, and to factorise with."""

import csv
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import click
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from balsep_cli import generate
from balsep_cli.arrays import Indices
from balsep_cli.formats import GRAPH_SUFFIXES, read_graph, split_name
from balsep_cli.graph import Graph
from balsep_cli.ordering.symbolic import Costs, analyse
from benchmarks.common import OUTPUT, machine, markdown_table, publish
from benchmarks.orderers import PEERS, PRESETS, Orderer, make_orderer
from benchmarks.solvers import MissingPeerError

GENERATED: dict[str, Callable[[], Graph]] = {
    "grid-2d": partial(generate.grid, 230, 230),
    "grid-3d": partial(generate.grid, 25, 25, 25),
    "delaunay": partial(generate.delaunay, 20_000, 1),
    "power-law": partial(generate.power_law, 3000, 3, 1),
}
# A matrix is factorised from so many rows, or flops in its first order. No order past the last figure is.
LARGE_ROWS, LARGE_FLOPS, MOST_FLOPS = 50_000, 5e8, 1e11
# An ordering shorter than this is timed three times, and the median counts.
REPEAT_BELOW_SECONDS = 1


@dataclass(frozen=True)
class Run:
    costs: Costs
    seconds: float
    factor_seconds: float | None


@dataclass(frozen=True)
class Case:
    name: str
    rows: int
    best_peer: int | None
    runs: dict[str, Run]


@click.command(context_settings={"show_default": True})
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--orderers", default=",".join([*PEERS, *PRESETS]), help="With commas between.")
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--threads", type=click.IntRange(1), default=os.cpu_count() or 1, help="For our presets.")
@click.option("--factorise/--no-factorise", default=True, help="Time SuperLU on the larger matrices.")
@click.option("--out", type=Path, default=OUTPUT / "orderings.md")
def main(
    folders: tuple[Path, ...], orderers: str, seed: int, threads: int, factorise: bool, out: Path
) -> None:
    """Order the matrices in FOLDERS, or generated ones. The first orderer is the unit of the ratios.

    Where a folder has an orderings.tsv (columns graph and best_peer_nonzeros), only its matrices are run.
    """
    available = {}
    for name in orderers.split(","):
        if name not in (*PEERS, *PRESETS):
            raise click.UsageError(
                f"there is no orderer {name}. Choose from {', '.join([*PEERS, *PRESETS])}."
            )
        try:
            available[name] = make_orderer(name, seed, threads)
        except MissingPeerError as mend:
            print(f"Skipping {name}: {mend}.")
    cases = [_measure(name, load(), best, available, factorise) for name, load, best in _matrices(folders)]
    if not (cases and available):
        raise click.UsageError("there is nothing to run")
    heading = f"On {machine()}. balsep has {threads} threads, and the peers one."
    publish(out, [heading, _means(cases), _each(cases), *_factorisations(cases)])


def _matrices(folders: tuple[Path, ...]) -> Iterator[tuple[str, Callable[[], Graph], int | None]]:
    paths = [path for folder in folders for path in sorted(folder.iterdir())]
    files = {split_name(path)[0]: path for path in paths if split_name(path)[1] in GRAPH_SUFFIXES - {".tsv"}}
    loaders = {name: partial(read_graph, path, unweighted=True) for name, path in files.items()}
    tables = [path.read_text().splitlines() for path in paths if path.name == "orderings.tsv"]
    listed = {row["graph"]: row for table in tables for row in csv.DictReader(table, delimiter="\t")}
    for name in listed or (loaders if folders else GENERATED):
        if folders and name not in loaders:
            print(f"Skipping {name}: it is in none of the folders.")
        else:
            best = int(listed[name]["best_peer_nonzeros"]) if listed else None
            yield name, loaders[name] if folders else GENERATED[name], best


def _measure(
    name: str, graph: Graph, best: int | None, orderers: dict[str, Orderer], factorise: bool
) -> Case:
    runs: dict[str, Run] = {}
    for label, orderer in orderers.items():
        times: list[float] = []
        while not times or (times[0] < REPEAT_BELOW_SECONDS and len(times) < 3):
            start = time.perf_counter()
            order = orderer(graph)
            times.append(time.perf_counter() - start)
        costs, _ = analyse(graph, order)
        first = next(iter(runs.values())).costs if runs else costs
        is_timed = factorise and (graph.vertices >= LARGE_ROWS or first.flops >= LARGE_FLOPS)
        factoring = _factorise(graph, order, costs) if is_timed and costs.flops <= MOST_FLOPS else None
        runs[label] = Run(costs, float(np.median(times)), factoring)
        print(name, label, runs[label], flush=True)
    return Case(name, graph.vertices, best, runs)


def _factorise(graph: Graph, order: Indices, costs: Costs) -> float:
    """SuperLU's seconds on the Laplacian plus the identity, in this order and with no pivoting."""
    adjacency = sparse.csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr))
    matrix = (sparse.diags_array(np.diff(graph.indptr) + 1.0) - adjacency)[order][:, order].tocsc()
    start = time.perf_counter()
    factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0, options={"SymmetricMode": True})
    seconds = time.perf_counter() - start
    ones = np.ones(graph.vertices)
    # Entries that underflow are dropped, so there may be fewer than were counted.
    if not np.allclose(factors.solve(ones), ones) or factors.L.nnz > costs.nonzeros:
        raise click.ClickException("the factorisation is wrong, or larger than was counted")
    return seconds


def _means(cases: list[Case]) -> str:
    unit, *_ = names = list(cases[0].runs)
    figures: dict[str, Callable[[Run], float]] = {
        "nonzeros": lambda run: run.costs.nonzeros,
        "flops": lambda run: run.costs.flops,
        "height": lambda run: run.costs.height,
        "time": lambda run: run.seconds,
    }
    rows = []
    for name in names:
        ratios = [[of(case.runs[name]) / of(case.runs[unit]) for case in cases] for of in figures.values()]
        listed = [case.runs[name].costs.nonzeros / case.best_peer for case in cases if case.best_peer]
        worst = [f"{max(values):.3f}" if values else "" for values in (ratios[0], listed)]
        rows.append([name, *(f"{geometric_mean(values):.3f}" for values in ratios), *worst])
    header = f"against {unit}", *figures, "most nonzeros", "most nonzeros / `best_peer`"
    return markdown_table(header, rows)


def _each(cases: list[Case]) -> str:
    unit, *others = cases[0].runs
    header = "matrix", "rows", f"{unit}'s nonzeros", "s", *(title for name in others for title in (name, "s"))
    rows = []
    for case in cases:
        own = case.runs[unit].costs.nonzeros
        cells = [f"{own:,}", *(f"{case.runs[name].costs.nonzeros / own:.3f}" for name in others)]
        pairs = zip(cells, (f"{run.seconds:.3g}" for run in case.runs.values()), strict=True)
        rows.append([case.name, f"{case.rows:,}", *(cell for pair in pairs for cell in pair)])
    return markdown_table(header, rows)


def _factorisations(cases: list[Case]) -> list[str]:
    def cell(run: Run) -> str:
        return "" if run.factor_seconds is None else f"{run.seconds:.2f} + {run.factor_seconds:.2f}"

    rows = []
    for case in cases:
        totals = {
            name: run.seconds + run.factor_seconds for name, run in case.runs.items() if run.factor_seconds
        }
        if totals:
            rows.append(
                [case.name, *map(cell, case.runs.values()), min(totals, key=lambda name: totals[name])]
            )
    return [markdown_table(("seconds to order + to factorise", *cases[0].runs, "quickest"), rows)] * bool(
        rows
    )


if __name__ == "__main__":
    main()
