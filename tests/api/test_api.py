import copy
import dataclasses
import json
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import balsep_cli
from balsep_cli import InputError, Interrupted, generate, solve, verify
from balsep_cli.api import solving
from balsep_cli.solver.runtime.events import Bound
from tests.cli.support import ctrl_c_enabled, record, save

NAMES = ["a", ("tuple", 1), 7, "[/red]", frozenset([1])]
COSTS = [9, 0.5, 9, 9, 9]


def named_path(kind=nx.Graph):
    graph = nx.path_graph(NAMES, kind)
    nx.set_node_attributes(graph, dict(zip(NAMES, COSTS, strict=True)), "cost")
    return graph


def test_the_public_names_all_load():
    assert all(getattr(balsep_cli, name).__name__ == name for name in balsep_cli.__all__)
    assert not hasattr(balsep_cli, "solve_problem")


def test_the_result_is_frozen_silent_and_equal_to_the_commands_record(tmp_path, capfd):
    path = save(generate.delaunay(80), tmp_path / "mesh.graph")
    result = solve(path, balance=0.45, seed=3)
    assert capfd.readouterr() == ("", "")
    untimed = {"read_seconds": 0, "solve_seconds": 0}
    printed = record("solve", path, "-c", "0.45", "--seed", 3)
    assert json.loads(json.dumps(result.record())) | untimed == printed | untimed
    assert result.separator == tuple(np.flatnonzero(result.labels == 2) + 1)
    assert pickle.loads(pickle.dumps(result)).record() == result.record()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.weight = 0
    with pytest.raises(ValueError, match="read-only"):
        result.labels[0] = 2


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_names_come_back_and_the_graph_is_unchanged(kind):
    graph = named_path(kind)
    before = copy.deepcopy(graph)
    result = solve(graph, weights="cost")
    assert (result.separator, result.weight, list(result.ids)) == ((("tuple", 1),), 0.5, NAMES)
    assert nx.utils.graphs_equal(graph, before)


def test_igraph_names_and_weights_are_used_where_it_has_them():
    graph = igraph.Graph.Ring(5, circular=False)
    assert solve(graph, balance=Fraction(1, 2)).separator == (2,)
    graph.vs["name"], graph.vs["weight"] = list("abcde"), COSTS
    assert solve(graph).separator == ("b",)
    assert solve(graph, unweighted=True).weight == 1
    assert graph.vs["weight"] == COSTS


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_a_matrix_is_the_pattern_of_both_triangles(layout):
    matrix = sparse.csr_matrix(np.eye(6) - np.eye(6, k=1))
    result = solve(matrix.tobsr((2, 2)) if layout == "bsr" else matrix.asformat(layout), preset="fast")
    assert (result.edges, result.size, result.warnings, list(result.ids)) == (5, 1, (), [*range(6)])


def test_an_untidy_matrix_and_its_weights_are_left_as_they_were():
    matrix = sparse.csr_array(([1.0, -1.0, 0.0, 2.0], [2, 2, 1, 2], [0, 3, 4, 4]), shape=(3, 3))
    weights = np.array([3, 1, 2])
    before = pickle.dumps([matrix.data, matrix.indices, matrix.indptr, weights])
    assert solve(matrix, weights=weights).edges == 3
    assert pickle.dumps([matrix.data, matrix.indices, matrix.indptr, weights]) == before
    assert weights.flags.writeable


@pytest.mark.parametrize("weights", [COSTS, np.array(COSTS), dict(zip(NAMES, COSTS, strict=True))])
def test_weights_and_progress_are_in_the_callers_units(weights):
    states = []
    result = solve(named_path(), weights=weights, progress=states.append)
    assert result.weight == states[-1].weight == result.history[-1][1] == 0.5
    assert all(state.lower_bound <= 0.5 <= state.weight for state in states)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1, 2]}, "2 weights for 5 vertices"),
        ({"weights": np.ones((5, 1))}, "shape"),
        ({"weights": [1, 1, -1, 1, 1]}, "vertex 7 is negative"),
        ({"weights": [1, 1, float("nan"), 1, 1]}, "not a number"),
        ({"weights": {"a": 1}}, "has no weight"),
        ({"weights": "price"}, "no vertex has"),
        ({"weights": COSTS, "unweighted": True}, "only one"),
        ({"format": "metis"}, "only to a file"),
        ({"preset": "best"}, "no preset"),
        ({"flow": "dinic"}, "no flow engine"),
        ({"eps": "0.2"}, "eps"),
        ({"seed": 1.5}, "seed"),
        ({"initial": [0, 0, 1, 1, 1]}, "edge joins"),
        ({"initial": [0, 0, 258, 1, 1]}, "the part 258"),
    ],
)
def test_bad_options_raise_input_error(options, message):
    with pytest.raises(InputError, match=message):
        solve(named_path(), **options)


def test_what_is_no_graph_is_refused():
    with pytest.raises(TypeError, match="list"):
        solve([[0, 1], [1, 0]])
    with pytest.raises(InputError, match="square"):
        solve(sparse.csr_array((2, 3)))


@pytest.mark.parametrize("empty", [nx.Graph(), igraph.Graph(), sparse.csr_array((0, 0))])
def test_an_empty_graph_has_an_empty_separator(empty):
    result = solve(empty)
    assert (result.separator, result.optimal) == ((), True)


def test_threads_that_share_a_graph_get_the_answers_of_one_thread():
    graph = generate.delaunay(150)

    def answer(seed):
        result = solve(graph, seed=seed, threads=2)
        return result.labels.tolist(), result.lower_bound

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(answer, range(3))) == list(map(answer, range(3)))


def test_verify_takes_results_mappings_and_certificates(tmp_path):
    graph = nx.grid_2d_graph(6, 6)
    result = solve(graph)
    result.write_certificate(tmp_path / "proof")
    assert verify(graph, result, certificate=tmp_path / "proof").lower_bound == result.lower_bound > 0
    assert verify(graph, {(x, y): 2 if x == 3 else int(x > 3) for x, y in graph}).weight == 6
    assert not verify(graph, [0] * 36)


def test_ctrl_c_propagates_with_the_best_answer():
    pressed = []

    def press_once(state):
        if state.phase != "start" and not pressed:
            pressed.append(state)
            signal.raise_signal(signal.SIGINT)

    graph = generate.grid(20, 20, 20)
    with ctrl_c_enabled(), pytest.raises(Interrupted) as caught:
        solve(graph, preset="strong", progress=press_once)
    assert caught.value.result.status == "interrupted"
    assert verify(graph, caught.value.result)


@pytest.mark.parametrize(
    "fault",
    [{"labels": np.zeros(16, np.int8), "weight": 0, "bound": Bound()}, {"weight": 1}, {"bound": Bound(9)}],
)
def test_a_wrong_answer_is_never_returned(monkeypatch, fault):
    honest = solving.solve_problem
    monkeypatch.setattr(
        solving,
        "solve_problem",
        lambda *args, **options: dataclasses.replace(honest(*args, **options), **fault),
    )
    with pytest.raises(RuntimeError, match="final check"):
        solve(generate.grid(4, 4), preset="fast")


def test_a_series_is_read_by_its_index(tmp_path):
    graph = nx.path_graph(5)
    costs = pd.Series([9, 9, 9, 1, 9], [4, 3, 2, 1, 0])
    assert solve(graph, weights=costs).separator == (1,)
    assert verify(graph, pd.Series([2, 0, 1, 1, 1], [1, 0, 2, 3, 4]), weights=costs).valid
    (tmp_path / "g.edges").write_text("4 3\n1 0\n1 2\n2 3\n")
    assert solve(tmp_path / "g.edges", weights=costs, header=False).separator == ("1",)
    assert solve(generate.grid(5), weights=pd.Series(COSTS)).separator == (2,)
    for wrong, message in (
        (costs[:4], "vertex 0 has no weight"),
        (pd.concat([costs, costs]), "more than once"),
    ):
        with pytest.raises(InputError, match=message):
            solve(graph, weights=wrong)


def test_dense_matrices_and_frames():
    graph = nx.path_graph("abcde")
    assert solve(nx.to_numpy_array(graph), balance=0.5).separator == (2,)
    listed = nx.to_pandas_edgelist(graph)
    numbered = listed.assign(n=[7, 8, 9, 10])[["n", "source", "target"]]
    unnamed = numbered.set_axis(["n", "who", "whom"], axis=1)
    for frame, options in [
        (nx.to_pandas_adjacency(graph)[list("edcba")], {}),
        (nx.to_pandas_adjacency(graph).reset_index(), {}),
        (nx.to_pandas_adjacency(graph).reset_index(drop=True), {}),
        (nx.to_pandas_adjacency(graph).set_axis(range(5), axis=1), {}),
        (listed, {}),
        (numbered, {}),
        (unnamed, {"columns": ("who", "whom")}),
    ]:
        result = solve(frame, balance=0.5, **options)
        assert (result.separator, {result.side_a, result.side_b}) == (("c",), {("a", "b"), ("d", "e")})
    with pytest.raises(InputError, match=r"columns=\(2, 3\)"):
        solve(unnamed)
    assert solve(pd.DataFrame([[1, 2], [3, None], [4, 5]])).components == 3
    with pytest.raises(InputError, match="not a number"):
        solve(np.full((2, 2), np.nan))


@pytest.mark.parametrize(
    ("name", "recorded"),
    [(np.int64(7), 7), ((np.int32(1), np.str_("a")), [1, "a"]), (frozenset(), "frozenset()")],
)
def test_the_record_is_json_with_any_ids(name, recorded):
    result = solve(nx.path_graph(["a", "b", name, "d", "e"]), balance=0.5)
    assert json.loads(json.dumps(result.record()))["separator"] == [recorded]


def test_errors_name_keywords_and_leave_the_users_text_alone(tmp_path):
    (path := tmp_path / "g.graphml").write_text(
        '<graph><node id="a --format"><data key="weight"/></node></graph>'
    )
    with pytest.raises(InputError, match="Give weight_attr= one of") as caught:
        solve(path, weight_attr="x --unweighted")
    assert "'x --unweighted'" in str(caught.value)
    with pytest.raises(InputError, match="with unweighted=True"):
        solve(nx.path_graph(2), weights=[1, -1])
