from pathlib import Path

import pytest

import balsep_cli
from balsep_cli.cli.main import balsep
from tests.cli.support import record, run

ROW_CUT = "0\n" * 12 + "2\n" * 6 + "1\n" * 18


def test_verify_accepts_another_tools_partition_at_its_balance_only():
    Path("p").write_text(ROW_CUT)
    found = record("verify", "grid.graph", "p")
    assert (found["valid"], found["weight"], found["lower_bound"]) == (True, 6, None)
    Path("p").write_text("2\n" * 6 + "1\n" * 30)
    assert "side B is too large: it has 30 vertices" in run("verify", "grid.graph", "p", code=1).stdout
    assert run("verify", "grid.graph", "p", "-c", "0.1", "-q").stdout == ""


def test_verify_names_the_crossing_edge_as_typed():
    Path("g.csv").write_text("source,target\n[/red],:smile:\n:smile:,c\n")
    Path("p").write_text("[/red]\t0\n:smile:\t1\nc\t2\n")
    assert "vertex [/red] in side A to vertex :smile: in" in run("verify", "g.csv", "p", code=1).stdout


def test_verify_recomputes_the_bound_and_says_no_to_a_refused_certificate():
    solved = record("solve", "grid.graph", "-o", "p", "--certificate", "c")
    check = "verify", "grid.graph", "p", "--certificate"
    assert record(*check, "c")["lower_bound"] == solved["lower_bound"] > 0
    Path("cut").write_bytes(Path("c").read_bytes()[:-9])
    for refused in ["cut"], ["c", "-c", "0.2"], ["grid.graph"]:
        found = record(*check, *refused, code=1)
        assert (found["valid"], found["partition_valid"], found["lower_bound"]) == (False, True, None)
        assert "certificate" in found["faults"][0]
    assert "missing" in run(*check, "missing", code=2).stderr


def test_info_reports_what_was_read_and_tidied():
    Path("g.edges").write_text("a b\nb a\nb b\nc d\ne\n")
    found = record("info", "g.edges")
    expected = {"format": "edgelist", "vertices": 5, "edges": 2, "components": 3, "weighted": False}
    assert expected.items() <= found.items()
    assert found["warnings"][0] in run("info", "g.edges").stdout


def test_a_file_name_cannot_drive_the_terminal():
    message = run("info", "\x1b[2J[/red].graph", code=2).stderr
    assert "\\x1b[2J[/red].graph" in message


@pytest.mark.parametrize("kind", ["grid 5 4 3", "delaunay 60", "geometric 60", "power-law 60", "planted 60"])
def test_generate_follows_its_seed_and_the_files_name(kind):
    make = "generate", *kind.split(), "--max-weight", 9
    assert run(*make).stdout == run(*make).stdout != run(*make, "--seed", 1).stdout
    run(*make, "-o", "g.graphml.gz")
    found, piped = record("info", "g.graphml.gz"), record("info", "-", input=run(*make).stdout)
    assert (found["format"], piped["format"], found["vertices"]) == ("graphml", "metis", 60)
    assert (found["edges"], found["total_weight"]) == (piped["edges"], piped["total_weight"])
    assert found["weighted"]


@pytest.mark.parametrize("args", ["grid 0", "planted 5 --separator 9", "grid 99999 99999 99999", "torus 3"])
def test_generate_refuses_what_it_cannot_make(args):
    assert run("generate", *args.split(), code=2).stdout == ""


def test_help_has_groups_and_examples():
    for command in [], *([name] for name in balsep.commands):
        assert "Examples:\n  balsep " in run(*command, "--help").stdout
    text = " ".join(run("solve", "-h").stdout.split())
    assert text.index("Balance:") < text.index("Search:") < text.index("Input:") < text.index("Output")
    assert "It is not the imbalance" in text
    assert run("--version").stdout == f"balsep {balsep_cli.__version__}\n"
