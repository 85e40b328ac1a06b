"""These fail when the orders get worse."""

import csv
from statistics import geometric_mean

import pytest

import balsep_cli
from balsep_cli import generate
from tests.support import shared_file

# The nonzeros of METIS_NodeND 5.1.0 with its defaults, and of AMD.
GENERATED = {
    "2D grid": (lambda: generate.grid(80, 80), 122_669, 120_766),
    "3D grid": (lambda: generate.grid(16, 16, 16), 262_798, 281_014),
    "mesh": (lambda: generate.delaunay(4000), 65_987, 61_934),
}


@pytest.mark.parametrize(("preset", "share"), [("fast", 0.85), ("default", 0.83)])
def test_generated_meshes_fill_less_than_with_metis(preset, share):
    ratios = []
    for make, metis, amd in GENERATED.values():
        result = balsep_cli.order(make(), preset=preset)
        assert result.minimum_degree["nonzeros"] < 1.07 * amd
        ratios.append(result.nonzeros / metis)
    assert max(ratios) < 1
    assert geometric_mean(ratios) < share


def test_strong_gains_on_default():
    """The graph is just large enough for the whole search to cut its top."""
    graph = generate.delaunay(4100)
    assert balsep_cli.order(graph, preset="strong").nonzeros < 0.997 * balsep_cli.order(graph).nonzeros


@pytest.mark.parametrize(("preset", "nonzeros", "flops"), [("fast", 0.92, 0.83), ("default", 0.89, 0.78)])
def test_the_small_public_matrices_fill_less_than_with_any_peer(preset, nonzeros, flops):
    table, ratios = shared_file("matrices/orderings.tsv"), []
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        if int(row["n"]) < 10_000:
            result = balsep_cli.order(table.with_name(row["graph"] + ".mtx.gz"), preset=preset)
            assert result.nonzeros <= int(row["best_peer_nonzeros"]), row["graph"]
            ratios.append(
                (result.nonzeros / int(row["metis_nonzeros"]), result.flops / int(row["metis_flops"]))
            )
    assert geometric_mean(ratio for ratio, _ in ratios) < nonzeros
    assert geometric_mean(ratio for _, ratio in ratios) < flops
