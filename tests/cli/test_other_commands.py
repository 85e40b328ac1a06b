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
    assert "with --certificate" in run("verify", "grid.graph", "c", code=2).stderr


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


def test_verify_takes_a_bare_separator():
    Path("s").write_text("".join(f"{vertex}\n" for vertex in range(13, 19)))
    found = record("verify", "grid.graph", "s")
    assert (found["weight"], sorted(found["sides"])) == (6, [12, 18])
    Path("s").write_text("13\n14\n")
    assert "too large" in run("verify", "grid.graph", "s", code=1).stdout
    Path("s").write_text("13\n99\n")
    assert "'99' is no vertex" in run("verify", "grid.graph", "s", code=2).stderr


@pytest.mark.parametrize("balance", [["-c", "0.45"], ["-c", "1/5"], ["--imbalance", "3%"]])
def test_a_certificate_for_another_limit_names_one_that_fits(balance):
    run("solve", "grid.graph", "--preset", "fast", "--output", "p", "--certificate", "c", *balance)
    check = "verify", "grid.graph", "p", "--certificate", "c"
    fitting = record(*check, code=1)["faults"][-1].partition("It fits ")[2].split()
    assert record(*check, *fitting)["max_side"] == record(*check, *balance)["max_side"]


def test_mistakes_point_the_right_way():
    assert "balsep batch . --out" in run("solve", ".", code=2).stderr
    Path("p").write_text(ROW_CUT)
    assert "balsep verify grid.graph p" in run("verify", "p", "grid.graph", code=2).stderr


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("other.graphml", "<graphml><graph/></graphml>"),
        ("other.txt", "3 2\n2\n1 3\n2\n"),
        ("other.tsv", "0\t1\n1\t2\n2\t0\n"),
        ("other", "ann chess\nbob chess\n"),
        ("other.csv", "n,a,b\n7,1,2\n8,2,3\n9,3,4\n"),
    ],
)
@pytest.mark.parametrize("option", ["-o", "--certificate"])
def test_an_output_never_replaces_a_graph(name, text, option):
    Path(name).write_text(text)
    assert "seems to hold a graph" in run("solve", "grid.graph", option, name, code=2).stderr
    assert Path(name).read_text() == text


def test_an_output_replaces_an_earlier_answer():
    Path("g.csv").write_text("from,to\nNew York,Los Angeles\nLos Angeles,San Jose\nSan Jose,0\n")
    for graph in "grid.graph", "g.csv", "g.csv":
        run(
            "solve", graph, "--preset", "fast", "-o", "p.tsv", "--separator", "s.txt.gz", "--certificate", "c"
        )
