"""What each part of the search is worth: the default preset with one part switched off at a time."""

import os
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import click
import numpy as np

from balsep_cli.formats.build import from_edges
from balsep_cli.graph import Graph
from balsep_cli.partition import Balance, check_partition, make_problem
from balsep_cli.solver.bisect.recipe import Recipe
from balsep_cli.solver.bounds.budget import OPENING_ROUNDS
from balsep_cli.solver.presets import PRESETS, Generation, Mix, Preset
from balsep_cli.solver.runtime.settings import Settings
from balsep_cli.solver.solve import solve_problem
from benchmarks.cases import Instance, find_instances

SEARCH = replace(PRESETS["default"], tree_effort=0, branch_effort=0, rounds=OPENING_ROUNDS)


def _without(*steps: str) -> Preset:
    def kept(generations: tuple[Generation, ...]) -> tuple[Generation, ...]:
        return tuple({name: n for name, n in each.items() if name not in steps} for each in generations)

    return _with_mixes(SEARCH, lambda mix: replace(mix, generations=kept(mix.generations)))


def _without_bands() -> Preset:
    def dry(recipe: Recipe) -> Recipe:
        return replace(recipe, band_levels=0)

    return _with_mixes(
        replace(_without("band"), refining=dry(SEARCH.refining)),
        lambda mix: replace(mix, edges=dry(mix.edges), vertices=tuple(map(dry, mix.vertices))),
    )


def _with_mixes(preset: Preset, change: Callable[[Mix], Mix]) -> Preset:
    return replace(
        preset, tiny=change(preset.tiny), meshes=change(preset.meshes), networks=change(preset.networks)
    )


SHUFFLED = "nothing, with the vertices shuffled"
VARIANTS = {
    "nothing": SEARCH,
    SHUFFLED: SEARCH,
    "MMWU": replace(SEARCH, rounds=0),
    "multilevel (edges, vertices, combine)": _without("edges", "vertices", "combine"),
    "band flows": _without_bands(),
    "overshoot and reinsert (hubs, overshoot)": _without("hubs", "overshoot"),
    "annealing": _without("anneal"),
    "sweeps": _without("sweep"),
    "the pool (one partition kept)": replace(SEARCH, pool=1),
    "shrinking": replace(SEARCH, shrink=False),
}


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", type=click.IntRange(0), default=0)
def main(folder: Path | None, seed: int) -> None:
    """Print a table for the graphs in FOLDER, or for generated ones. Times are processor times."""
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        graphs = pool.map(partial(_measure, seed), find_instances(folder, [], []))
        cases = {name: results for graph in graphs for name, results in graph.items()}
    print("| switched off | size | time | cases worse | cases better | worst case |\n|" + " --- |" * 6)
    for variant in VARIANTS:
        sizes, times = (
            {name: results[variant][k] / results["nothing"][k] for name, results in cases.items()}
            for k in (0, 1)
        )
        worst = max(sizes, key=lambda name: sizes[name])
        cells = [
            variant,
            f"{statistics.geometric_mean(sizes.values()):.3f}",
            f"{statistics.geometric_mean(times.values()):.2f}",
            sum(ratio > 1 for ratio in sizes.values()),
            sum(ratio < 1 for ratio in sizes.values()),
            f"{sizes[worst]:.2f} on {worst}" if sizes[worst] > 1 else "",
        ]
        print("|", " | ".join(map(str, cells)), "|")


def _measure(seed: int, instance: Instance) -> dict[str, dict[str, tuple[int, float]]]:
    graph = instance.load()
    return {
        f"{instance.name}, {c}": {
            variant: _solve(_shuffled(graph, seed) if variant == SHUFFLED else graph, c, preset, seed)
            for variant, preset in VARIANTS.items()
        }
        for c in instance.cases
    }


def _solve(graph: Graph, c: str, preset: Preset, seed: int) -> tuple[int, float]:
    problem = make_problem(graph, Balance.parse(c))
    start = time.process_time()
    labels = solve_problem(problem, Settings(seed=seed), preset=preset).labels
    seconds = time.process_time() - start
    check = check_partition(problem, labels)
    if not check.valid:
        raise click.ClickException(f"an invalid partition of {graph.name} at {c}")
    return max(check.weight, 1), seconds


def _shuffled(graph: Graph, seed: int) -> Graph:
    number = np.random.default_rng(seed).permutation(graph.vertices).astype(np.int32)
    return from_edges(graph.vertices, np.repeat(number, np.diff(graph.indptr)), number[graph.indices])


if __name__ == "__main__":
    main()
