from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib import colors, image, style
from matplotlib.figure import Figure

import balsep_cli
from balsep_cli import generate
from balsep_cli.cli import plot
from balsep_cli.cli.layout import lay_out
from balsep_cli.cli.plot import SEPARATOR_COLOUR, SIDE_COLOURS, plain_labels
from balsep_cli.formats.build import from_edges
from tests.cli.support import run, save

COLOURS = *SIDE_COLOURS, SEPARATOR_COLOUR
PLOT = "solve", "--preset", "fast", "--plot"


def middle_of(path, part):
    """The mean row and column of the part's colour, in the picture's graph panel."""
    pixels = image.imread(path)[:740, :1000, :3]
    return np.argwhere(abs(pixels - colors.to_rgb(COLOURS[part])).max(axis=2) < 0.01).mean(axis=0)


def test_the_picture_puts_each_part_where_the_coordinates_say():
    run("solve", "grid.graph", "--preset", "fast")
    parts = np.loadtxt("grid.part", int)
    np.savetxt("xy", np.column_stack([np.array([0, 40, 20])[parts], np.arange(36) / 4]), "%g")
    run(*PLOT, "p.png", "grid.graph", "--coords", "xy")
    a, b, separator = (middle_of("p.png", part)[1] for part in range(3))
    assert a + 300 < separator < b - 300


@pytest.mark.parametrize(("n", "file", "signature"), [(0, "p.PDF", b"%PDF"), (1, "p.svg", b"<?xml")])
def test_odd_graphs_and_names_are_drawn(n, file, signature):
    name = save(from_edges(n, np.zeros(0, int), np.zeros(0, int)), "$\\odd$ <名>.graph")
    assert run(*PLOT, file, name, "-q").stderr == ""
    assert Path(file).read_bytes().startswith(signature)


def drawn(graph, **options):
    result, figure = balsep_cli.solve(graph, **options), Figure(figsize=(12, 6.4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(2, 1))
    with style.context(plot.STYLE):
        plot._draw_graph(left, graph, plain_labels(result), *lay_out(graph, plain_labels(result)))
        plot._draw_history(right, result)
        figure.draw_without_rendering()
    return result, left, right


def test_a_small_separator_is_named_and_a_large_one_is_not():
    ids = [f"$\\v{v}$" for v in range(100)]
    result, axes, _ = drawn(replace(generate.grid(10, 10), ids=ids), preset="fast")
    assert {text.get_text() for text in axes.texts} == set(result.separator)
    assert not drawn(generate.grid(40, 40), preset="fast")[1].texts


def test_the_legend_is_clear_of_the_curves():
    *_, axes = drawn(generate.grid(10, 10))
    assert not axes.get_legend().get_window_extent().overlaps(axes.get_window_extent())


@pytest.mark.parametrize("n", [300, 3000])
def test_the_layout_recovers_a_meshs_shape(n):
    mesh = generate.geometric(n, 14)
    places, by_partition = lay_out(mesh, np.zeros(n, np.int8))
    u, v = np.random.default_rng(0).integers(n, size=(2, 2000))
    drawn, true = (np.linalg.norm(points[u] - points[v], axis=1) for points in (places, mesh.coords))
    assert not by_partition
    assert np.corrcoef(drawn, true)[0, 1] > 0.95


def test_components_do_not_overlap():
    tails = np.array([v for v in range(499) if v % 10 != 9 or v < 200])
    places, _ = lay_out(from_edges(520, tails, tails + 1), np.zeros(520, np.int8))
    pieces = np.split(places, [*range(210, 500, 10), *range(500, 520)])
    low, high = (np.array([extreme(piece, axis=0) for piece in pieces]) for extreme in (np.min, np.max))
    overlap = ((low[:, None] <= high) & (low <= high[:, None])).all(axis=2)
    assert overlap.sum() == len(pieces)


def test_a_small_world_has_its_separator_between_its_sides():
    graph = generate.power_law(1000)
    labels = plain_labels(balsep_cli.solve(graph, preset="fast"))
    places, by_partition = lay_out(graph, labels)
    a, b, separator = (places[labels == part, 0] for part in (0, 1, -1))
    assert by_partition
    assert a.max() < separator.min() <= separator.max() < b.min()


@pytest.mark.parametrize("options", [{"parts": 13}, {"max_component": 30}])
def test_many_parts_of_a_small_world_are_discs_that_do_not_overlap(options):
    graph = generate.power_law(1000, 2)
    labels = plain_labels(balsep_cli.solve(graph, preset="fast", **options))
    places, by_partition = lay_out(graph, labels)
    groups = [places[labels == part] for part in range(-1, labels.max() + 1)]
    middles, radii = np.array([group.mean(axis=0) for group in groups]), np.sqrt(list(map(len, groups)))
    apart = np.linalg.norm(middles[:, None] - middles, axis=2) + 1e9 * np.eye(len(groups))
    assert by_partition
    assert (apart > 0.7 * (radii[:, None] + radii - 2)).all()


def test_parts_that_touch_have_different_colours():
    graph = generate.grid(60, 60)
    labels = plain_labels(balsep_cli.solve(graph, parts=40, preset="fast"))
    colours = plot._colouring(graph, labels)
    for v in np.flatnonzero(labels == -1):
        around = graph.indices[graph.indptr[v] : graph.indptr[v + 1]]
        assert len(set(colours[around])) == len(set(labels[around]))
