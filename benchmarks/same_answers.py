"""Whether a change keeps every byte of the answers: record their digests before it, and compare after."""

import hashlib
import io
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

import balsep_cli
from balsep_cli import generate
from balsep_cli.graph import Graph

SOLVE_PRESETS, ORDER_PRESETS = ("fast", "default", "strong", "paper"), ("fast", "default", "strong")


def _cycles(count: int, length: int) -> list[tuple[int, int]]:
    return [(v, v - v % length + (v + 1) % length) for v in range(count * length)]


def _weighted(make: Callable[..., Graph], *arguments: int) -> Graph:
    return generate.with_random_weights(make(*arguments), 50, 1)


# Each graph comes with the options of its solves.
GENERATED: dict[str, tuple[Callable[[], Any], dict[str, Any]]] = {
    "grid-2d": (partial(generate.grid, 70, 70), {}),
    "grid-3d": (partial(generate.grid, 11, 11, 11), {"balance": "0.45"}),
    "geometric": (partial(generate.geometric, 3000, 6, 1), {"balance": "0.45"}),
    "power-law": (partial(generate.power_law, 1200, 3, 1), {}),
    "planted": (partial(generate.planted, 1000, 12, 8, 1), {"pin": {1: 0, 2: 1}}),
    "weighted-mesh": (partial(_weighted, generate.delaunay, 1500), {"balance_by": "weight"}),
    "tiny-network": (partial(_weighted, generate.power_law, 90), {"exact": True}),
    "cycles": (partial(_cycles, 19, 4), {"balance": "1/2", "exact": True}),
}


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _answers(graph: Any, options: dict[str, Any], presets: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    for preset in (each for each in SOLVE_PRESETS if each in presets):
        result, certificate = balsep_cli.solve(graph, preset=preset, **options), io.BytesIO()
        result.write_certificate(certificate)
        yield f"{preset} partition", _digest(result.labels.tobytes())
        yield f"{preset} certificate", _digest(certificate.getvalue())
    for preset in (each for each in ORDER_PRESETS if each in presets):
        ordering = balsep_cli.order(graph, preset=preset)
        yield f"{preset} order", _digest(ordering.perm.tobytes(), repr(ordering.tree).encode())


@click.command(help=__doc__)
@click.argument("action", type=click.Choice(["record", "compare"]))
@click.argument("digests", type=click.Path(path_type=Path))
@click.argument("files", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--preset", "presets", multiple=True, default=SOLVE_PRESETS, type=click.Choice(SOLVE_PRESETS))
@click.option("--generated/--no-generated", default=True, help="Whether to add the generated graphs.")
def main(
    action: str, digests: Path, files: tuple[Path, ...], presets: tuple[str, ...], generated: bool
) -> None:
    known = json.loads(digests.read_text()) if digests.exists() or action == "compare" else {}
    cases = {path.name: (partial(balsep_cli.read_graph, path), {}) for path in files}
    found = {
        f"{name}: {answer}": digest
        for name, (load, options) in ({**GENERATED, **cases} if generated else cases).items()
        for answer, digest in _answers(load(), options, presets)
    }
    if action == "record":
        digests.write_text(json.dumps(known | found, indent=1))
        print(f"Recorded {len(found)} answers in {digests}.")
    elif changed := [key for key, digest in found.items() if known.get(key) != digest]:
        raise click.ClickException("these answers differ, or were not recorded:\n  " + "\n  ".join(changed))
    else:
        print(f"All {len(found)} answers are the same.")


if __name__ == "__main__":
    main()
