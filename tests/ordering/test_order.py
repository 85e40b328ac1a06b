import _thread
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy import sparse

import balsep_cli
from balsep_cli import generate
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import workspace
from balsep_cli.formats.build import edge_pairs
from balsep_cli.formats.graphs.matrices import from_matrix
from balsep_cli.ordering import renumbering
from balsep_cli.ordering.cliques import stages
from balsep_cli.ordering.dissection import whole
from balsep_cli.ordering.expansion import expand
from balsep_cli.ordering.kernels import Steps
from balsep_cli.ordering.reduction import reduce_graph
from balsep_cli.ordering.tuning import EFFORTS, PILOT
from tests.cli.support import ctrl_c_enabled
from tests.ordering.support import (
    assert_postorder,
    costs_of,
    eliminated,
    graph_of,
    graphs,
    matrix_of,
    ordered,
    plain_costs,
)

PRESETS = "fast", "default", "strong"


@pytest.mark.parametrize(
    ("preset", "count", "max_n"),
    [("fast", 150, 12), ("fast", 12, 700), ("default", 50, 150), ("strong", 10, 80)],
)
def test_the_costs_and_the_tree_are_true(preset, count, max_n):
    for graph, rng in graphs(count, max_n):
        last = rng.permutation(graph.vertices)[: rng.choice([0, 0, 1, graph.vertices // 4])]
        result = ordered(graph, preset=preset, last=last + 1, seed=int(rng.integers(99)))
        assert result.perm[graph.vertices - len(last) :].tolist() == last.tolist()
        if not len(last):
            assert_postorder(graph, result.perm)


def with_long_rows(rng):
    """A mesh or a band, and rows of all lengths that are joined to it at random or in one stretch."""
    n = int(rng.integers(100, 400))
    edges = edge_pairs(generate.grid(n // (width := int(rng.choice([1, 2, 10]))), width)).tolist()
    for row in range(n, n + int(rng.integers(1, 12))):
        length = int(rng.integers(20, n))
        reach = (
            rng.integers(row, size=length)
            if rng.random() < 0.5
            else rng.integers(n - length) + np.arange(length)
        )
        edges += [[row, v] for v in reach]
    return graph_of(row + 1, edges)


@pytest.mark.parametrize("leaf", [3, 10**6])
def test_the_costs_that_decide_each_subtree_are_exact(leaf):
    """The kernel's own sums, with halos, cliques and long rows, against plain elimination."""
    long = [(with_long_rows(rng), rng) for rng in map(np.random.default_rng, range(30))]
    for graph, rng in [*graphs(100, 50), *long]:
        # A lone vertex keeps any row from being full, which would leave it out of the sums.
        graph = graph_of(graph.vertices + 1, edge_pairs(graph))
        last = rng.permutation(graph.vertices)[: rng.integers(4)].astype(np.int32)
        stage_of = stages(rng.integers(rng.integers(1, 3), size=graph.vertices), last)
        reduced = reduce_graph(graph, stage_of, Stop())
        steps = Steps(reduced, replace(EFFORTS["default"], leaf=leaf, rivalry=rng.choice([0, 9])), PILOT)
        with workspace(0, Stop()) as space:
            costs = [steps.dissect(space, whole(stage))["best"] for stage in reduced.stages]
        order = expand(graph, stage_of, reduced, steps).vertices
        counts = np.array([column.bit_count() + 1 for column in eliminated(graph, order)])
        for stage, cost in zip(reduced.stages, costs, strict=True):
            own = counts[np.isin(reduced.group_of[order], stage)]
            assert (cost["nonzeros"], cost["flops"], cost["width"]) == (
                own.sum(),
                own @ own,
                own.max(initial=0),
            )


def test_a_graph_that_is_renumbered_is_ordered_truly(monkeypatch):
    monkeypatch.setattr(renumbering, "LEAST_VERTICES", 1)
    monkeypatch.setattr(renumbering, "HUB_FACTOR", 2)
    for graph, rng in graphs(40, 200):
        groups = rng.integers(2, size=graph.vertices)
        assert groups[ordered(graph, groups=groups, preset="fast").perm].tolist() == sorted(groups)
        matrix = matrix_of(graph)[: graph.vertices // 2]
        result = balsep_cli.order(matrix, pattern="ata", preset="fast")
        assert costs_of(result) == plain_costs(from_matrix(matrix.T @ matrix), result.perm)


def test_long_rows_are_ordered_truly():
    for rng in map(np.random.default_rng, range(12)):
        graph = with_long_rows(rng)
        assert_postorder(graph, ordered(graph).perm)


@pytest.mark.parametrize(("count", "max_n"), [(100, 14), (25, 300)])
def test_groups_are_eliminated_in_rising_order(count, max_n):
    for graph, rng in graphs(count, max_n):
        groups = 7 * rng.integers(rng.choice([2, 3, 10, graph.vertices]), size=graph.vertices) - 7
        last = rng.permutation(graph.vertices)[: rng.choice([0, 2])]
        free, end = np.split(ordered(graph, groups=groups, last=last + 1).perm, [graph.vertices - len(last)])
        assert groups[free].tolist() == sorted(groups[free])
        assert end.tolist() == last.tolist()


def test_a_group_is_ordered_where_the_last_rows_are_not():
    """The red points of a chequerboard leave a mesh on the black ones."""
    graph = generate.grid(40, 40)
    black = np.random.default_rng(0).permutation(np.flatnonzero(np.indices((40, 40)).sum(axis=0) % 2)) + 1
    grouped = ordered(graph, groups=dict.fromkeys(black.tolist(), 1))
    assert grouped.nonzeros < 1.05 * balsep_cli.order(graph).nonzeros
    assert grouped.nonzeros < balsep_cli.order(graph, last=black).nonzeros / 3


def test_a_higher_preset_is_never_worse():
    for graph, _ in graphs(12, 400):
        results = [balsep_cli.order(graph, preset=preset) for preset in PRESETS]
        for lower, higher in pairwise(results):
            assert higher.nonzeros <= lower.nonzeros
            assert higher.flops <= lower.flops


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize(
    "graph",
    [
        pytest.param(graph_of(0, []), id="empty"),
        pytest.param(graph_of(1, []), id="one row"),
        pytest.param(graph_of(700, []), id="diagonal"),
        pytest.param(graph_of(700, [(0, v) for v in range(1, 700)]), id="star"),
        pytest.param(graph_of(150, combinations(range(150), 2)), id="clique"),
        pytest.param(
            graph_of(900, [(v, v + k) for v in range(900) for k in (1, 2) if v % 3 + k < 3]), id="triangles"
        ),
        pytest.param(graph_of(700, [(u, v) for u in range(3) for v in range(u + 1, 700)]), id="arrow"),
    ],
)
def test_a_pattern_that_needs_no_fill_gets_none(graph, preset):
    assert ordered(graph, preset=preset).nonzeros == graph.vertices + graph.edges


def test_a_chordal_graph_on_which_minimum_degree_fills_gets_no_fill():
    """The vertex of least degree joins the middles of two bands."""
    bands = [(first + v, first + v + k) for first in (0, 20) for k in (1, 2, 3) for v in range(20 - k)]
    result = ordered(graph_of(41, [*bands, (10, 40), (30, 40)]), preset="fast")
    assert result.nonzeros == 41 + 110 < result.minimum_degree["nonzeros"]


@pytest.mark.parametrize("closed", [False, True], ids=["path", "cycle"])
def test_a_very_long_path_or_cycle_is_ordered(closed):
    n = 60_000 if closed else 10**6
    ends = np.column_stack([np.arange(n), (np.arange(n) + 1) % n])[: n - (not closed)]
    result = balsep_cli.order(graph_of(n, ends.tolist()) if closed else generate.grid(n), preset="fast")
    assert result.nonzeros == (3 * n - 3 if closed else 2 * n - 1)


def test_full_rows_go_last_and_leave_the_rest_alone():
    mesh = generate.grid(30, 30)
    bordered = graph_of(902, [*edge_pairs(mesh), *((v, hub) for v in range(900) for hub in (900, 901))])
    result = ordered(bordered)
    assert sorted(result.perm[-2:]) == [900, 901]
    assert result.nonzeros == ordered(mesh).nonzeros + 2 * 900 + 3


def test_the_unknowns_of_a_mesh_point_stay_together():
    points = matrix_of(generate.delaunay(300)) + sparse.eye_array(300)
    result = balsep_cli.order(sparse.kron(points, np.ones((3, 3))))
    assert result.nonzeros <= 9 * (balsep_cli.order(points).nonzeros * 1.02 - 300) + 6 * 300
    assert (np.ptp(np.argsort(result.perm).reshape(300, 3), axis=1) == 2).all()


def test_an_unsymmetric_matrix_is_ordered_as_its_sum_with_its_transpose():
    matrix = sparse.random_array((200, 200), density=0.01, format="csc", random_state=0)
    one_way, both = balsep_cli.order(matrix), balsep_cli.order(matrix + matrix.T)
    assert (one_way.perm == both.perm).all()


def test_a_matrix_that_is_not_square_is_refused():
    with pytest.raises(balsep_cli.InputError, match=r'3 x 4, .* least squares .* pattern="ata"'):
        balsep_cli.order(sparse.csr_array((3, 4)))


@pytest.mark.parametrize(("preset", "n"), [("fast", 6000), ("default", 3000), ("strong", 700)])
def test_threads_change_nothing_and_the_seed_does(preset, n):
    graph = generate.delaunay(n)
    one, three = (balsep_cli.order(graph, preset=preset, seed=5, threads=threads) for threads in (1, 3))
    assert (one.perm.tobytes(), one.tree) == (three.perm.tobytes(), three.tree)
    assert balsep_cli.order(graph, preset=preset, seed=6).perm.tobytes() != one.perm.tobytes()


def test_a_time_limit_that_is_not_reached_changes_nothing():
    graph = generate.delaunay(900)
    assert (balsep_cli.order(graph, time_limit=600).perm == balsep_cli.order(graph).perm).all()


def test_no_time_at_all_still_gives_an_order():
    result = ordered(generate.grid(9, 9), time_limit=0, last=[7, 3])
    assert (result.status, result.minimum_degree, result.perm[-2:].tolist()) == ("time-limit", None, [6, 2])


def test_an_interrupt_gives_the_best_order_so_far():
    graph, phases = generate.grid(22, 22, 22), set()

    def interrupt_once(state):
        if state.phase == "dissecting" and state.phase not in phases:
            _thread.interrupt_main()
        phases.add(state.phase)

    with ctrl_c_enabled(), pytest.raises(balsep_cli.Interrupted) as stop:
        balsep_cli.order(graph, preset="default", progress=interrupt_once)
    assert stop.value.result.status == "interrupted"
    assert (stop.value.result.perm == balsep_cli.order(graph, preset="fast").perm).all()


def test_progress_rises_to_the_end_and_its_errors_reach_the_caller():
    states, graph = [], generate.grid(60, 60)
    balsep_cli.order(graph, preset="fast", threads=2, progress=states.append)
    shares = [state.done for state in states]
    assert shares == sorted(shares)
    assert len(shares) > 5
    assert shares[-1] == pytest.approx(1)
    with pytest.raises(ZeroDivisionError):
        balsep_cli.order(graph, threads=2, progress=lambda state: 1 / (state.done < 0.3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"last": [1, 1]}, "1 comes twice"),
        ({"last": [0]}, "0 is no vertex"),
        ({"last": np.ones(4, bool)}, "truth values"),
        ({"groups": {5: 1}}, "5 is no vertex"),
        ({"groups": [0, 1, 0.5, 1]}, "vertex 3 has the group 0.5"),
        ({"groups": {2: "top"}}, "vertex 2 has the group 'top'"),
        ({"groups": [0, 1]}, "2 groups for 4 vertices"),
        ({"pattern": "ata"}, 'pattern="ata" needs a matrix'),
        ({"pattern": "AtA"}, "Choose from sum, ata, aat"),
        ({"preset": "paper"}, "Choose from fast, default, strong"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(balsep_cli.InputError, match=message):
        balsep_cli.order(generate.grid(4), **options)
