import dataclasses
import gc
import subprocess
import sys
import threading

import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.solver.flow.choice import choose_engine, make_engine
from balsep_cli.solver.flow.contract import MAX_TOTAL
from balsep_cli.solver.flow.igraph_engine import IgraphEngine
from balsep_cli.solver.flow.igraph_process import IgraphProcess
from balsep_cli.solver.flow.native import NativeEngine
from tests.solver.flow.validator import assert_maximum_flow
from tests.support import ROOT, problem_from_edges, random_problem


def random_amounts(rng, n):
    top = rng.choice([2, 5, 1000, MAX_TOTAL // (n + 1)])
    return [rng.integers(0, top, n) * (rng.random(n) < share) for share in (0.95, *rng.random(2))]


def assert_agreement(graph, engine_types, rng, flows):
    engines = [engine_type(graph.indptr, graph.indices, Stop()) for engine_type in engine_types]
    for _ in range(flows):
        amounts = random_amounts(rng, len(graph.indptr) - 1)
        first, second = (engine.max_flow(*amounts) for engine in engines)
        for flow in first, second:
            assert_maximum_flow(graph.indptr, graph.indices, *amounts, flow)
        assert first.value == second.value
        assert np.array_equal(first.labels, second.labels)


def test_the_engines_agree_on_random_networks():
    rng = np.random.default_rng(0)
    for _ in range(200):
        assert_agreement(random_problem(rng, 25), (NativeEngine, IgraphEngine), rng, flows=3)


@pytest.mark.parametrize(
    "graph", [generate.grid(15, 15), generate.power_law(300, 4, 1), problem_from_edges(0, [])]
)
def test_the_engines_agree_on_meshes_hubs_and_nothing(graph):
    assert_agreement(graph, (NativeEngine, IgraphEngine), np.random.default_rng(1), flows=8)


def test_igraph_in_a_child_process_gives_the_same_flows():
    assert_agreement(generate.grid(9, 9), (NativeEngine, IgraphProcess), np.random.default_rng(2), flows=4)


def test_the_validator_refuses_a_flow_that_is_not_maximum():
    path = problem_from_edges(3, [(0, 1), (1, 2)])
    capacity, supply, demand = np.array([[5, 2, 5], [4, 0, 0], [0, 0, 4]])
    engine = NativeEngine(path.indptr, path.indices, Stop())
    flow = engine.max_flow(capacity, supply, demand)
    assert (flow.value, flow.labels.tolist()) == (2, [0, 2, 1])
    for wrong in (
        engine.max_flow(capacity - 1, supply, demand),
        dataclasses.replace(flow, on_arcs=flow.on_arcs[::-1]),
        dataclasses.replace(flow, labels=np.array([2, 1, 1])),
    ):
        with pytest.raises(AssertionError):
            assert_maximum_flow(path.indptr, path.indices, capacity, supply, demand, wrong)


@pytest.mark.parametrize(
    ("name", "side", "expected"),
    [
        ("auto", 10, IgraphEngine),
        ("auto", 50, IgraphEngine),
        ("auto", 200, NativeEngine),
        ("native", 10, NativeEngine),
        ("igraph", 30, IgraphEngine),
        ("igraph", 200, IgraphProcess),
    ],
)
def test_the_choice_of_engine(name, side, expected):
    graph = generate.grid(side, side)
    name = choose_engine(name, graph.indptr, graph.indices, flows=4)
    assert type(make_engine(name, graph.indptr, graph.indices, Stop())) is expected


def test_a_stop_ends_a_large_igraph_flow_and_its_process():
    graph, stop = generate.grid(400, 400), Stop()
    engine = make_engine("igraph", graph.indptr, graph.indices, stop)
    child, left = engine._child, np.arange(graph.vertices) < graph.vertices // 2
    threading.Timer(0.3, stop.request, ["time-limit"]).start()
    with pytest.raises(Stopped):
        engine.max_flow(np.full(graph.vertices, 200), left.astype(np.int64), (~left).astype(np.int64))
    assert child.wait(30) != 0


def test_the_child_process_ends_with_its_engine_and_its_death_is_reported():
    graph = generate.grid(3, 3)
    engine = IgraphProcess(graph.indptr, graph.indices, Stop())
    child = engine._child
    del engine
    gc.collect()
    assert child.returncode is not None
    engine = IgraphProcess(graph.indptr, graph.indices, Stop())
    engine._child.kill()
    with pytest.raises(MemoryError, match="--flow native"):
        engine.max_flow(*np.ones((3, 9), dtype=np.int64))


def test_a_signal_that_ends_the_child_just_before_it_stops_the_run_is_no_error():
    graph, stop = generate.grid(3, 3), Stop()
    engine = IgraphProcess(graph.indptr, graph.indices, stop)
    engine._child.terminate()
    threading.Timer(0.05, stop.request, ["interrupted"]).start()
    with pytest.raises(Stopped):
        engine.max_flow(*np.ones((3, 9), dtype=np.int64))


def test_the_core_loads_without_matplotlib_and_igraph_still_imports_whole():
    script = """
import sys
from balsep_cli.solver.flow.igraph_core import load_core
core = load_core()
assert "matplotlib" not in sys.modules and "igraph" not in sys.modules
sys.modules["matplotlib"] = None
import igraph
assert igraph._igraph is core is load_core()
assert igraph.Graph.Ring(5).maxflow(0, 2).value == 2
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
