"""What it gains to solve with the weights, against solving without them and paying for that answer."""

import os
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from balsep_cli.partition import Balance, check_partition, make_problem
from balsep_cli.settings import Settings
from balsep_cli.solver.solve import solve_problem
from benchmarks.cases import find_instances

TOP_WEIGHTS = (100, 10**6)


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--graph", "graphs", multiple=True, help="Only this one, by name. May be repeated.")
@click.option("--seed", type=click.IntRange(0), default=0)
def main(folder: Path | None, graphs: tuple[str, ...], seed: int) -> None:
    """Print a table for the graphs in FOLDER, or for generated ones, with uniform random weights."""
    settings = Settings(seed=seed, threads=os.cpu_count() or 1)
    print("| graph | weights | unweighted answer | weighted answer | ratio | bound |\n|" + " --- |" * 6)
    for instance in find_instances(folder, graphs, []):
        plain = make_problem(instance.load(), Balance())
        blind = solve_problem(plain, settings).labels
        for top in TOP_WEIGHTS:
            problem = replace(plain, costs=np.random.default_rng(seed).integers(1, top + 1, plain.n))
            outcome = solve_problem(problem, settings)
            before, after = check_partition(problem, blind), check_partition(problem, outcome.labels)
            if not (before.valid and after.valid):
                raise click.ClickException(f"an invalid partition of {instance.name}")
            print(
                f"| {instance.name} | 1 to {top:,} | {before.weight:,} | {after.weight:,} "
                f"| {after.weight / max(before.weight, 1):.2f} | {outcome.bound.value:,} |"
            )


if __name__ == "__main__":
    main()
