import csv
import json
import signal
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.batch import table
from tests.cli.support import record, run, save, start
from tests.parts.support import checked_components, checked_parts, network

GRID = network(generate.grid(6, 6))
FAST = "--preset", "fast"


def test_k_parts_from_the_command_to_the_verdict():
    summary = run("solve", "grid.graph", "-k", 3, "--certificate", "grid.cert").stderr
    sizes = checked_parts(GRID, labels := np.loadtxt("grid.part", int), 3)
    assert f"3 of {min(sizes)} to {max(sizes)} vertices" in summary
    assert np.loadtxt("grid.sep", int).tolist() == (np.flatnonzero(labels == 3) + 1).tolist()
    for answer in "grid.part", "grid.sep":
        verdict = record("verify", "grid.graph", answer, "-k", 3, "--certificate", "grid.cert")
        assert (verdict["parts"], sorted(verdict["sides"])) == (3, sorted(sizes))
        assert verdict["lower_bound"] > 1
    assert "give --parts or --max-component" in run("verify", "grid.graph", "grid.part", code=2).stderr


def test_the_record_says_which_problem_was_solved():
    fields = "parts", "max_component", "balance", "imbalance", "empty_parts"
    goals = [], ["-k", 4], ["--max-component", "25%"]
    plain, parts, pieces = (record("solve", "grid.graph", *FAST, "-o", "p", *goal) for goal in goals)
    assert [plain[name] for name in (*fields, "components_left")] == [None, None, 1 / 3, None, None, None]
    assert [parts[name] for name in fields] == [4, None, None, 0.03, 0]
    assert [pieces[name] for name in fields] == [None, 9, None, None, None]
    sizes = checked_components(GRID, np.loadtxt("p", int), 9)
    assert (len(parts["sides"]), pieces["sides"], pieces["components_left"]) == (4, sizes[:2], len(sizes))


def test_the_summary_tells_of_empty_and_disconnected_parts():
    Path("star.txt").write_text("".join(f"hub leaf{k}\n" for k in range(12)))
    assert "3 fall into several components" in run("solve", "star.txt", "-k", 3, *FAST).stderr
    nx.write_edgelist(nx.complete_graph(9), "clique.txt", data=False)
    assert "2 are empty" in run("solve", "clique.txt", "-k", 3, *FAST).stderr


def test_verify_names_what_is_wrong_and_reads_scotchs_mapping():
    columns = np.tile([0, -1, 1, 1, -1, 2], 6)
    Path("grid.map").write_text("36\n" + "".join(f"{v + 1}\t{part}\n" for v, part in enumerate(columns)))
    assert record("verify", "grid.graph", "grid.map", "-k", 3, "--imbalance", "50%")["sides"] == [6, 12, 6]
    faults = record("verify", "grid.graph", "grid.map", "-k", 3, code=1)["faults"]
    assert faults == ["part 1 is too large: it has 12 vertices, and the limit is 8"]
    faults = record("verify", "grid.graph", "grid.map", "--max-component", 11, code=1)["faults"]
    assert faults == ["the component of vertex 3 is too large: it has 12 vertices, and the limit is 11"]
    np.savetxt("crossed", np.tile([0, 0, 1, 1, 2, 2], 6), "%d")
    faults = record("verify", "grid.graph", "crossed", "-k", 3, code=1)["faults"]
    assert faults == ["an edge joins vertex 2 in part 0 to vertex 3 in part 1"]


@pytest.mark.parametrize("goal", [("-k", 4), ("--max-component", 3)])
def test_an_earlier_answer_may_be_replaced_and_resumed_from(goal):
    Path("named.csv").write_text("from,to\n" + "".join(f"v{u},v{v}\n" for u, v in GRID.edges))
    for graph in "grid.graph", "named.csv":
        first = record("solve", graph, *goal, *FAST, "-o", "answer.txt", "--annotate", "answer.csv")
        assert record("solve", graph, *goal, *FAST, "-o", "answer.txt")["weight"] == first["weight"]
        again = record("solve", graph, *goal, *FAST, "--initial", "answer.csv", "--time-limit", 0)
        assert again["weight"] <= first["weight"]
        Path("answer.txt").unlink()


def test_pins_come_from_a_file():
    Path("pins").write_text("id,part\n1,3\n6,1\n31,0\n36,2\n")
    run("solve", "grid.graph", "-k", 4, "--pin", "pins", *FAST)
    checked_parts(GRID, labels := np.loadtxt("grid.part", int), 4)
    assert labels[[0, 5, 30, 35]].tolist() == [3, 1, 0, 2]


def test_a_batch_keeps_the_problems_apart_and_has_their_columns():
    run("batch", "grid.graph", "--out", "out", "-k", 4, *FAST)
    sizes = checked_parts(GRID, np.loadtxt("out/grid.part", int), 4)
    [row] = csv.DictReader(Path("out/results.csv").read_text().splitlines())
    shown = [row[name] for name in ("parts", "smallest_part", "largest_part", "side_a")]
    assert shown == ["4", str(min(sizes)), str(max(sizes)), ""]
    assert "1 done earlier" in run("batch", "grid.graph", "--out", "out", "-k", 4, *FAST).stderr
    assert "1 solved" in run("batch", "grid.graph", "--out", "out", "--max-component", 4, *FAST).stderr
    checked_components(GRID, np.loadtxt("out/grid.part", int), 4)
    assert (
        "does not apply" in run("batch", "grid.graph", "-o", "o", "--task", "order", "-k", 4, code=2).stderr
    )


def test_a_table_without_those_columns_is_still_ours():
    Path("out").mkdir()
    Path("out/results.csv").write_bytes(table.header("solve").split(b",parts")[0] + b"\r\n")
    run("batch", "grid.graph", "--out", "out", *FAST)
    assert not table.is_header(table.header("solve").split(b",smallest_part")[0] + b"\r\n")


def test_a_signal_keeps_the_answer_and_its_proof():
    graph = save(generate.delaunay(20_000), "mesh.graph")
    options = "-k", 20, "--certificate", "mesh.cert"
    with start("solve", graph, *options, "--preset", "strong", "-v", "--json", "-o", "mesh.part") as process:
        assert any(b"packing trees" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["status"]) == (130, "interrupted")
    assert record("verify", graph, "mesh.part", *options)["lower_bound"] == answer["lower_bound"] > 1


@pytest.mark.parametrize("goal", [("-k", 5), ("--max-component", 2), ("--max-component", 36)])
def test_many_parts_are_drawn(goal):
    run("solve", "grid.graph", *goal, *FAST, "--plot", "p.svg")
    assert ("5 parts of" if goal[0] == "-k" else " of up to ") in Path("p.svg").read_text()
