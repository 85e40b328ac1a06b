import _thread
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import sparse

import balsep_cli
from balsep_cli import generate
from balsep_cli.core.stop import Stop
from balsep_cli.core.workspace import workspace
from balsep_cli.formats.build import edge_pairs
from balsep_cli.ordering.expansion import expand
from balsep_cli.ordering.kernels import Steps
from balsep_cli.ordering.reduction import reduce_graph
from balsep_cli.ordering.tuning import EFFORTS, PILOT
from tests.cli.support import ctrl_c_enabled
from tests.ordering.support import assert_separator_tree, eliminated, graph_of, graphs, matrix_of, plain_costs

PRESETS = "fast", "default", "strong"


def ordered(graph, **options):
    result = balsep_cli.order(graph, **options)
    assert (result.nonzeros, result.flops, result.height) == plain_costs(graph, result.perm)
    assert_separator_tree(graph, result.perm, result.tree)
    if result.status == "finished":
        assert result.nonzeros <= result.minimum_degree["nonzeros"]
        assert result.flops <= result.minimum_degree["flops"]
    return result


@pytest.mark.parametrize(
    ("preset", "count", "max_n"),
    [("fast", 150, 12), ("fast", 12, 700), ("default", 50, 150), ("strong", 10, 80)],
)
def test_the_costs_and_the_tree_are_true(preset, count, max_n):
    for graph, rng in graphs(count, max_n):
        last = rng.permutation(graph.vertices)[: rng.choice([0, 0, 1, graph.vertices // 4])]
        result = ordered(graph, preset=preset, last=last + 1, seed=int(rng.integers(99)))
        assert result.perm[graph.vertices - len(last) :].tolist() == last.tolist()


@pytest.mark.parametrize("leaf", [3, 10**6])
def test_the_costs_that_decide_each_subtree_are_exact(leaf):
    """The kernel's own sums, with a halo, against plain elimination."""
    for graph, rng in graphs(100, 50):
        last = rng.permutation(graph.vertices)[: rng.integers(4)].astype(np.int32)
        reduced = reduce_graph(graph, last, Stop())
        steps = Steps(reduced, replace(EFFORTS["default"], leaf=leaf, rivalry=rng.choice([0, 9])), PILOT)
        with workspace(0, Stop()) as space:
            cost = steps.dissect(space, {"start": 0, "stop": reduced.core, "connected": False, "seed": 1})
        draft = expand(graph, reduced, steps.position, steps.subtree).draft
        counts = np.array([column.bit_count() + 1 for column in eliminated(graph, draft)])
        groups = reduced.group_of[draft]
        counts = counts[(groups >= 0) & (groups < reduced.core)]
        assert cost[:2] == (counts.sum(), counts @ counts)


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


def test_dense_rows_go_last_and_leave_the_rest_alone():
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
    with pytest.raises(balsep_cli.InputError, match="3 x 4, and only a square one"):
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
        balsep_cli.order(graph, preset="strong", progress=interrupt_once)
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
        ({"preset": "paper"}, "Choose from fast, default, strong"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(balsep_cli.InputError, match=message):
        balsep_cli.order(generate.grid(4), **options)
