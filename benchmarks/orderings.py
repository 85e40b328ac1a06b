"""Our orders beside METIS's, AMD's and NESDIS's: what each costs to find, and to factorise with."""

import csv
import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import click

from balsep_cli import generate
from balsep_cli.formats import GRAPH_SUFFIXES, read_graph, split_name
from balsep_cli.graph import Graph
from benchmarks import sparse_libraries
from benchmarks.common import OUTPUT, machine, markdown_table, publish
from benchmarks.orderers import PEERS, PRESETS, Run, available, run_orderers
from benchmarks.solvers import MissingPeerError

GENERATED: dict[str, Callable[[], Graph]] = {
    "grid-2d": partial(generate.grid, 230, 230),
    "grid-3d": partial(generate.grid, 25, 25, 25),
    "delaunay": partial(generate.delaunay, 20_000, 1),
    "power-law": partial(generate.power_law, 3000, 3, 1),
}
# A matrix is factorised from so many rows. Its orders take turns, so often or for so many seconds.
LARGE_ROWS, ROUNDS, FACTORISING_SECONDS = 10_000, 9, 40


@dataclass(frozen=True)
class Case:
    """`factor_seconds` has CHOLMOD's least time for each order, and is empty for a small matrix."""

    name: str
    rows: int
    best_peer: int | None
    runs: dict[str, Run]
    factor_seconds: dict[str, float]


@click.command(context_settings={"show_default": True})
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--orderers", default=",".join([*PEERS, *PRESETS]), help="With commas between.")
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--threads", type=click.IntRange(1), default=os.cpu_count() or 1, help="For our presets.")
@click.option("--factorise/--no-factorise", default=True, help="Time CHOLMOD on the larger matrices.")
@click.option("--out", type=Path, default=OUTPUT / "orderings.md")
def main(
    folders: tuple[Path, ...], orderers: str, seed: int, threads: int, factorise: bool, out: Path
) -> None:
    """Order the matrices in FOLDERS, or generated ones. The first orderer is the unit of the ratios.

    Where a folder has an orderings.tsv (columns graph and best_peer_nonzeros), only its matrices are run.
    """
    names, cases = available(orderers), []
    heading = f"On {machine()}. balsep has {threads} threads, and the peers one."
    try:
        heading += f" CHOLMOD has one, and {sparse_libraries.blas()}." if factorise else ""
    except MissingPeerError as mend:
        print(f"Skipping the factorisations: {mend}.")
        factorise = False
    for name, load, best in _matrices(folders):
        runs = run_orderers(graph := load(), names, seed, threads)
        factoring = _factorise(graph, runs) if factorise and graph.vertices >= LARGE_ROWS else {}
        cases.append(Case(name, graph.vertices, best, runs, factoring))
        print(name, {label: run.costs.nonzeros for label, run in runs.items()}, flush=True)
    if not (cases and names):
        raise click.UsageError("there is nothing to run")
    factorised = [case for case in cases if case.factor_seconds]
    in_solver = [_solver_means(factorised), _solver_times(factorised)] if factorised else []
    publish(out, [heading, *in_solver, _means(cases), _each(cases)])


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


def _factorise(graph: Graph, runs: dict[str, Run]) -> dict[str, float]:
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(ROUNDS):
        for name, run in runs.items():
            seconds, nonzeros = sparse_libraries.factorise(graph, run.order)
            if nonzeros != run.costs.nonzeros:
                raise click.ClickException(f"CHOLMOD counts other nonzeros than we do for {name}'s order")
            times[name].append(seconds)
        if sum(map(sum, times.values())) > FACTORISING_SECONDS:
            break
    return {name: min(seconds) for name, seconds in times.items()}


def _solver_means(cases: list[Case]) -> str:
    unit, *others = cases[0].runs
    rows = []
    for name in others:
        ratios = [case.factor_seconds[name] / case.factor_seconds[unit] for case in cases]
        repaid = median(_repaid_after(case, name, unit) for case in cases)
        rows.append([name, f"{geometric_mean(ratios):.3f}", f"{max(ratios):.2f}", _times(repaid)])
    return markdown_table((f"against {unit}", "CHOLMOD's time", "worst", "repaid after, as a median"), rows)


def _solver_times(cases: list[Case]) -> str:
    unit, *others = cases[0].runs
    header = (
        "matrix",
        f"CHOLMOD's seconds after {unit}",
        *(title for name in others for title in (name, "repaid")),
    )
    rows = []
    for case in cases:
        own = case.factor_seconds[unit]
        pairs = [
            (f"{case.factor_seconds[name] / own:.2f}", _times(_repaid_after(case, name, unit)))
            for name in others
        ]
        rows.append([case.name, f"{own:.3g}", *(cell for pair in pairs for cell in pair)])
    return markdown_table(header, rows)


def _repaid_after(case: Case, name: str, unit: str) -> float:
    """The factorisations from which on ordering and factorising together take less than with the unit."""
    dearer = case.runs[name].seconds - case.runs[unit].seconds
    saved = case.factor_seconds[unit] - case.factor_seconds[name]
    return max(1, math.ceil(dearer / saved)) if saved > 0 else math.inf


def _times(count: float) -> str:
    return "never" if math.isinf(count) else f"{count:,.0f}"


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


if __name__ == "__main__":
    main()
