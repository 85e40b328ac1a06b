"""Growth with the graph, peak memory and start-up time of the `balsep` command, in fresh processes."""

import json
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import click

from benchmarks.common import BALSEP, OUTPUT, machine, markdown_table, publish, run_fresh

# The arguments of `balsep generate` for about n vertices.
KINDS: dict[str, Callable[[int], tuple[object, ...]]] = {
    "2D grid": lambda n: ("grid", *[round(n ** (1 / 2))] * 2),
    "3D grid": lambda n: ("grid", *[round(n ** (1 / 3))] * 3),
    "Delaunay": lambda n: ("delaunay", n),
    "power-law": lambda n: ("power-law", n, "--degree", 6),
    "power-law, degree 20": lambda n: ("power-law", n, "--degree", 20.2),
}
PARTS = ("growth", "memory", "orderings", "parts", "stop", "start-up")
STARTUP_RUNS = 15
TIME_LIMITS = 0, 0.5, 1, 2, 4, 8
HEADER = (
    *("graph", "preset", "vertices", "edges", "size", "bound", "bound / size"),
    *("MMWU rounds", "seconds", "time / METIS", "MiB"),
)


@dataclass(frozen=True)
class Solve:
    vertices: int
    edges: int
    weight: int
    lower_bound: int
    seconds: float
    rounds: int
    metis_seconds: float | None
    peak_mib: float


@click.command(context_settings={"show_default": True})
@click.option("--only", multiple=True, type=click.Choice(PARTS), help="Run just this part; may be repeated.")
@click.option("--preset", "presets", multiple=True, default=["default"], help="May be repeated.")
@click.option("--vertices", type=click.IntRange(100), default=10**6, help="Of the larger graphs.")
@click.option("--out", type=Path, default=OUTPUT / "scaling.md")
def main(only: tuple[str, ...], presets: tuple[str, ...], vertices: int, out: Path) -> None:
    """Solve and order generated graphs at two sizes, ten times apart, and time the command's start."""
    sections = [f"On {machine()}. Seconds are solver time; memory is the whole command's peak."]
    if not only or "growth" in only:
        sections += ["## Ten times the graph", _growth(presets, vertices)]
    if not only or "memory" in only:
        sections += ["## Ten edges for each vertex", _memory(presets, vertices)]
    if not only or "orderings" in only:
        sections += ["## Ten times the matrix", _orderings(presets, vertices)]
    if not only or "parts" in only:
        sections += ["## Ten times the graph, in 1,024 parts", _many_parts(presets, vertices)]
    if not only or "stop" in only:
        sections += ["## Seconds past the time limit, at ten edges for each vertex", _stop(vertices)]
    if not only or "start-up" in only:
        sections += ["## Start-up", f"Medians of {STARTUP_RUNS} alternating runs.", _startup()]
    publish(out, sections)


def _solve(kind: str, vertices: int, preset: str, *goal: object) -> Solve:
    """METIS is timed only where the goal is the usual two sides."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.metis")
        run_fresh(*BALSEP, "generate", *KINDS[kind](vertices), "-q", "-o", path)
        run = run_fresh(*BALSEP, "solve", path, *goal, "--preset", preset, "--json", "-q")
        metis = "" if goal else run_fresh(sys.executable, "-m", "benchmarks.metis_time", path).output
    record = json.loads(run.output)
    solve = Solve(
        *(record[key] for key in ("vertices", "edges", "weight", "lower_bound", "solve_seconds")),
        rounds=record["stats"]["rounds"],
        metis_seconds=float(metis) if metis else None,
        peak_mib=run.peak_mib,
    )
    print(kind, preset, solve, flush=True)
    return solve


def _growth(presets: tuple[str, ...], vertices: int) -> str:
    rows = []
    for preset in presets:
        for kind in ("2D grid", "3D grid", "power-law"):
            small, large = _solve(kind, vertices // 10, preset), _solve(kind, vertices, preset)
            rows += [[kind, preset, *_cells(small)], [kind, preset, *_cells(large, small)]]
    return markdown_table(HEADER, rows)


def _memory(presets: tuple[str, ...], vertices: int) -> str:
    kind = "power-law, degree 20"
    return markdown_table(HEADER, [[kind, each, *_cells(_solve(kind, vertices, each))] for each in presets])


def _orderings(presets: tuple[str, ...], vertices: int) -> str:
    rows = []
    for preset in presets:
        for kind in ("2D grid", "3D grid"):
            runs = []
            for rows_wanted in vertices // 10, vertices:
                with tempfile.TemporaryDirectory() as folder:
                    path = Path(folder, "graph.metis")
                    run_fresh(*BALSEP, "generate", *KINDS[kind](rows_wanted), "-q", "-o", path)
                    command = *BALSEP, "order", path, "--preset", preset, "--json", "-q"
                    repeats = [run_fresh(*command) for _ in range(3)]
                records = [json.loads(run.output) for run in repeats]
                seconds = statistics.median(record["solve_seconds"] for record in records)
                runs.append((seconds, mib := max(run.peak_mib for run in repeats)))
                growth = [
                    f" ({now / first:.1f} x)" * (len(runs) > 1)
                    for now, first in zip(runs[-1], runs[0], strict=True)
                ]
                counts = [f"{records[0][key]:,}" for key in ("vertices", "nonzeros")]
                rows.append([kind, preset, *counts, f"{seconds:.2f}{growth[0]}", f"{mib:,.0f}{growth[1]}"])
    return markdown_table(("graph", "preset", "rows", "nonzeros of L", "seconds", "MiB"), rows)


def _many_parts(presets: tuple[str, ...], vertices: int) -> str:
    rows = []
    for preset, kind in product(presets, ("2D grid", "Delaunay", "3D grid", "power-law")):
        small, large = (_solve(kind, count, preset, "-k", 1024) for count in (vertices // 10, vertices))
        rows += [[kind, preset, *_cells(small)], [kind, preset, *_cells(large, small)]]
    return markdown_table(HEADER, rows)


def _stop(vertices: int) -> str:
    """A run that ends before its limit has an empty cell."""
    rows = []
    for kind, arguments in {
        "power law": KINDS["power-law, degree 20"](vertices),
        "geometric": ("geometric", vertices, "--degree", 20.2),
    }.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.metis")
            run_fresh(*BALSEP, "generate", *arguments, "-q", "-o", path)
            for command, preset in ("solve", "fast"), ("solve", "default"), ("order", "default"):
                rows.append([kind, f"`{command}`, {preset}"])
                for limit in TIME_LIMITS:
                    options = "--preset", preset, "--time-limit", limit, "--json", "-q"
                    record = json.loads(run_fresh(*BALSEP, command, path, *options).output)
                    rows[-1].append(
                        f"{record['solve_seconds'] - limit:.2f}" * (record["status"] != "finished")
                    )
    return markdown_table(("graph", "command", *(f"limit {limit}" for limit in TIME_LIMITS)), rows)


def _cells(solve: Solve, smaller: Solve | None = None) -> list[str]:
    seconds, memory = f"{solve.seconds:.1f}", f"{solve.peak_mib:,.0f}"
    if smaller:
        seconds += f" ({solve.seconds / smaller.seconds:.1f} x)"
        memory += f" ({solve.peak_mib / smaller.peak_mib:.1f} x)"
    return [
        *(f"{count:,}" for count in (solve.vertices, solve.edges, solve.weight, solve.lower_bound)),
        f"{solve.lower_bound / max(solve.weight, 1):.2f}",
        str(solve.rounds),
        seconds,
        f"{solve.seconds / solve.metis_seconds:.0f}" if solve.metis_seconds else "",
        memory,
    ]


def _startup() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        tiny = Path(folder, "tiny.metis")
        run_fresh(*BALSEP, "generate", "grid", 5, 5, "-q", "-o", tiny)
        for name, arguments, module in [
            ("`balsep --help`", ["--help"], "click"),
            ("`balsep solve` on a 5 x 5 grid", ["solve", str(tiny), "--json", "-q"], "scipy.sparse"),
        ]:
            commands = [(*BALSEP, *arguments), (sys.executable, "-c", f"import {module}")]
            runs = [[run_fresh(*command).seconds for command in commands] for _ in range(STARTUP_RUNS)]
            ours, bare = map(statistics.median, zip(*runs, strict=True))
            rows.append([name, f"{ours:.3f}", f"`import {module}`", f"{bare:.3f}", f"{ours / bare:.1f} x"])
    return markdown_table(["command", "seconds", "beside", "seconds", "ratio"], rows)


if __name__ == "__main__":
    main()
