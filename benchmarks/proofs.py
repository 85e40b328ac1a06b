"""How long `--exact` takes to prove known optima, and `verify` to check each proof."""

import csv
import tempfile
import time
from pathlib import Path

import click
import numpy as np

import balsep_cli
from balsep_cli.graph import Graph
from benchmarks.cases import find_instances
from benchmarks.common import OUTPUT, machine, markdown_table, publish

TOP_WEIGHT = 100
COLUMNS = "weight (bound)", "nodes", "solve, s", "verify, s"


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--time-limit", type=float, default=30, help="For each solve.")
@click.option("--out", type=Path, default=OUTPUT / "proofs.md")
def main(folder: Path, seed: int, time_limit: float, out: Path) -> None:
    """Solve the cases of FOLDER/proven.tsv (columns graph, c and optimum), without weights and with some."""
    rows, closed = [], [0, 0]
    for case in csv.DictReader((folder / "proven.tsv").read_text().splitlines(), delimiter="\t"):
        [instance] = find_instances(folder, [case["graph"]], [case["c"]])
        graph, row = instance.load(), [case["graph"], case["c"]]
        drawn = np.random.default_rng(seed).integers(1, TOP_WEIGHT + 1, graph.vertices)
        for number, weights in enumerate([None, drawn]):
            result, seconds = _proven(graph, case["c"], weights, seed, time_limit)
            if weights is None and not result.lower_bound <= int(case["optimum"]) <= result.weight:
                raise click.ClickException(
                    f"{result} contradicts the optimum of {case['graph']} at {case['c']}"
                )
            closed[number] += result.optimal
            row += [f"{result.weight:,}" + f" ({result.lower_bound:,})" * (not result.optimal)]
            row += [f"{result.stats['nodes']:,}", f"{result.solve_seconds:.2f}", f"{seconds:.2f}"]
        print(*row, sep="\t", flush=True)
        rows.append(row)
    note = (
        f"On {machine()}. Of {len(rows)} cases, {closed[0]} are proven optimal with unit weights, "
        f"and {closed[1]} with weights from 1 to {TOP_WEIGHT}."
    )
    header = ["graph", "c", *COLUMNS, f"weighted: {COLUMNS[0]}", *COLUMNS[1:]]
    publish(out, [note, markdown_table(header, rows)])


def _proven(
    graph: Graph, c: str, weights: np.ndarray | None, seed: int, time_limit: float
) -> tuple[balsep_cli.Result, float]:
    result = balsep_cli.solve(graph, balance=c, weights=weights, exact=True, seed=seed, time_limit=time_limit)
    with tempfile.TemporaryDirectory() as folder:
        result.write_certificate(path := Path(folder, "proof"))
        start = time.perf_counter()
        verdict = balsep_cli.verify(graph, result, balance=c, weights=weights, certificate=path)
    if not verdict.valid or verdict.lower_bound != result.lower_bound:
        raise click.ClickException(f"the certificate of {graph.name} at {c} does not prove its bound")
    return result, time.perf_counter() - start


if __name__ == "__main__":
    main()
