"""Many parts and dismantling beside METIS, KaHIP and Scotch. Each of our runs is a fresh process."""

import csv
import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import click
import numpy as np
from scipy.sparse import csgraph

from balsep_cli.arrays import Indices
from balsep_cli.formats import graph_bytes
from balsep_cli.graph import Graph
from benchmarks import part_peers
from benchmarks.cases import GENERATED, graph_files
from benchmarks.common import BALSEP, OUTPUT, machine, markdown_table, publish, run_fresh
from benchmarks.solvers import MissingPeerError

PRESETS = "fast", "default", "strong"
PEERS = {"metis": part_peers.metis_parts, "kahip": part_peers.kahip_parts, "scotch": part_peers.scotch_parts}


@dataclass(frozen=True)
class Case:
    """K parts, or else a `limit` on the components. `listed` is the best peer's or the published size."""

    graph: str
    parts: int = 0
    limit: int = 0
    listed: int | None = None


@dataclass(frozen=True)
class Row:
    """`smallest` and `largest` are parts over the mean part, and `connected` is a share of the parts."""

    graph: str
    parts: int
    limit: int
    listed: int | None
    solver: str
    size: int
    bound: int | None
    seconds: float
    smallest: float
    largest: float
    connected: float


@click.command(context_settings={"show_default": True})
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--solvers", default="fast,default,metis,kahip,scotch", help="Also strong.")
@click.option("--graphs", default="", help="Only these, by name, with commas between.")
@click.option(
    "--parts", default="", help="Values of K for the graphs of parts.tsv, in the place of all cases."
)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0)
@click.option("--out", type=Path, default=OUTPUT / "parts", help="Writes OUT.tsv and OUT.md.")
def main(folders: tuple[Path, ...], solvers: str, graphs: str, parts: str, seed: int, out: Path) -> None:
    """Run the cases of parts.tsv and dismantling.tsv in FOLDERS, or generated ones.

    The first has the columns graph, k and best_peer, and the second graph, limit and published. Without them,
    each graph goes into 8 and 64 parts, and into components of 1%. Exits with 1 if an answer is wrong.
    """
    names = solvers.split(",")
    if unknown := set(names) - {*PRESETS, *PEERS}:
        raise click.UsageError(f"the solver {min(unknown)} is unknown")
    loaders = {name: load for folder in folders for name, load in graph_files(folder).items()} or GENERATED
    listed, counts, rows = list(_listed_cases(folders)), [int(k) for k in parts.split(",") if k], []
    for name in graphs.split(",") if graphs else dict.fromkeys(case.graph for case in listed) or loaders:
        graph, cases = loaders[name](), [case for case in listed if case.graph == name]
        if counts:
            cases = [Case(name, k) for k in counts if not cases or any(case.parts for case in cases)]
        elif not cases:
            cases = [Case(name, 8), Case(name, 64), Case(name, limit=max(graph.vertices // 100, 1))]
        for row in (row for case in cases for row in _run(graph, case, names, seed)):
            print(*asdict(row).values(), sep="\t", flush=True)
            rows.append(row)
    publish(Path(f"{out}.md"), [f"{machine()}, seed {seed}.", *_sections(rows)])
    with open(f"{out}.tsv", "w", newline="") as stream:
        table = csv.DictWriter(
            stream, [field.name for field in fields(Row)], delimiter="\t", lineterminator="\n"
        )
        table.writeheader()
        table.writerows(map(asdict, rows))


def _listed_cases(folders: Sequence[Path]) -> Iterator[Case]:
    for path in (path for folder in folders for path in sorted(folder.glob("*.tsv"))):
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t"):
            if path.name == "parts.tsv":
                yield Case(row["graph"], int(row["k"]), 0, int(row["best_peer"]))
            elif path.name == "dismantling.tsv":
                yield Case(row["graph"], 0, int(row["limit"]), int(row["published"]))


def _run(graph: Graph, case: Case, solvers: list[str], seed: int) -> Iterator[Row]:
    for solver in list(solvers):
        bound, answer = None, None
        try:
            if solver in PRESETS:
                answer, bound = _ours(graph, case, solver, seed)
            elif case.parts:
                answer = PEERS[solver](graph, case.parts, seed)
            elif solver == "metis":
                answer = part_peers.metis_components(graph, case.limit, seed)
        except MissingPeerError as mend:
            print(f"Skipping {solver}: {mend}.")
            solvers.remove(solver)
        except subprocess.CalledProcessError:
            if solver in PRESETS:
                raise
            print(f"{solver} failed on {case.graph}.")
        if answer is not None:
            yield _measured(graph, case, solver, *answer, bound)


def _ours(graph: Graph, case: Case, preset: str, seed: int) -> tuple[tuple[Indices, float], int]:
    with tempfile.TemporaryDirectory() as folder:
        path, answer = Path(folder, "graph.metis"), Path(folder, "answer.part")
        path.write_bytes(graph_bytes(graph, "metis"))
        goal = ("-k", case.parts) if case.parts else ("--max-component", case.limit)
        options = "--preset", preset, "--seed", seed, "--json", "--quiet", "-o", answer
        record = json.loads(run_fresh(*BALSEP, "solve", path, *goal, *options).output)
        labels = np.array(answer.read_text().split(), np.int32)
    labels[labels == (case.parts or -1)] = -1
    return (labels, record["solve_seconds"]), record["lower_bound"]


def _measured(
    graph: Graph, case: Case, solver: str, labels: Indices, seconds: float, bound: int | None
) -> Row:
    """With SciPy alone, so that this checks our answers too."""
    left = np.flatnonzero(labels >= 0)
    count, component_of = csgraph.connected_components(part_peers.adjacency(graph)[left][:, left])
    part_of = labels[left] if case.parts else component_of
    sizes = np.bincount(part_of, minlength=case.parts)
    pairs = np.unique(np.column_stack([part_of, component_of]), axis=0)
    limit = case.limit or 103 * -(-len(left) // case.parts) // 100
    size = graph.vertices - len(left)
    if len(pairs) != count or (solver in PRESETS and (sizes.max() > limit or (bound or 0) > size)):
        raise click.ClickException(f"the answer of {solver} on {case} is wrong")
    shares = sizes.min() / sizes.mean(), sizes.max() / sizes.mean(), np.mean(np.bincount(pairs[:, 0]) == 1)
    smallest, largest, connected = (round(float(share), 3) for share in shares)
    return Row(
        **asdict(case),
        solver=solver,
        size=size,
        bound=bound,
        seconds=round(seconds, 5),
        smallest=smallest,
        largest=largest,
        connected=connected,
    )


def _sections(rows: list[Row]) -> Iterator[str]:
    for title, chosen in ("K parts", True), ("A limit on the components", False):
        cases: dict[tuple[str, int], dict[str, Row]] = {}
        for row in rows:
            if bool(row.parts) == chosen:
                cases.setdefault((row.graph, row.parts or row.limit), {})[row.solver] = row
        solvers = list(dict.fromkeys(solver for case in cases.values() for solver in case))
        if solvers:
            header = "solver", "cases", "size / reference", "bound / size", "time / METIS", "longest, s"
            means = [
                _means(solver, [case for case in cases.values() if solver in case]) for solver in solvers
            ]
            yield f"## {title}\n\n{markdown_table([*header, 'smallest part', 'largest part'], means)}"
            yield markdown_table(
                ["graph", "K" if chosen else "limit", "reference", *solvers],
                [
                    [*key, _reference(case), *(_cell(case.get(solver)) for solver in solvers)]
                    for key, case in cases.items()
                ],
            )


def _reference(case: dict[str, Row]) -> int | None:
    """The listed size, or else the best peer's in this run."""
    sizes = (row.size for row in case.values() if row.solver in PEERS)
    return next(iter(case.values())).listed or min(sizes, default=None)


def _means(solver: str, cases: list[dict[str, Row]]) -> list[object]:
    def mean(ratios: list[float]) -> str:
        return f"{statistics.geometric_mean(ratios):.3f}" if ratios and min(ratios) > 0 else ""

    own = [case[solver] for case in cases]
    return [
        solver,
        len(cases),
        mean([case[solver].size / best for case in cases if (best := _reference(case))]),
        mean([row.bound / row.size for row in own if row.bound is not None and row.size]),
        mean(
            [
                case[solver].seconds / case["metis"].seconds
                for case in cases
                if "metis" in case and case["metis"].seconds
            ]
        ),
        f"{max(row.seconds for row in own):.1f}",
        min(row.smallest for row in own) if own[0].parts else "",
        max(row.largest for row in own) if own[0].parts else "",
    ]


def _cell(row: Row | None) -> str:
    return "" if row is None else f"{row.size:,}" + (f" (≥ {row.bound:,})" if (row.bound or 0) > 1 else "")


if __name__ == "__main__":
    main()
