import gzip
import json
import os
import re
from pathlib import Path

import pytest

from balsep_cli import formats
from balsep_cli.api import solving
from balsep_cli.cli import options, progress
from tests.cli.support import record, run

RECORD_FIELDS = """schema version graph format vertices edges components balance max_side eps preset seed
    weight size sides separator lower_bound bound_source optimal status warnings read_seconds solve_seconds
    stats"""


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(solving, "solve_problem", lambda *args, **options: pytest.fail("the search started"))


def test_default_outputs_agree_with_each_other_and_the_summary():
    result = run("solve", "grid.graph")
    parts, separator = Path("grid.part").read_text().split(), Path("grid.sep").read_text().split()
    assert separator == [str(v) for v, part in enumerate(parts, 1) if part == "2"]
    assert result.stdout == ""
    for text in "36 vertices", f"weight {len(separator)} ", "limit 24", "proven", "grid.part, grid.sep":
        assert text in result.stderr
    run("verify", "grid.graph", "grid.part")


@pytest.mark.parametrize(
    ("args", "written"),
    [
        (["-o", "p"], {"p"}),
        (["--separator", "s"], {"s"}),
        (["--json"], set()),
        (["-o", os.devnull, "--separator", os.devnull], set()),
        (["--certificate", "c"], {"c", "grid.part", "grid.sep"}),
    ],
)
def test_named_outputs_replace_the_default_ones(args, written):
    assert run("solve", "grid.graph", "--preset", "fast", "-q", *args).stderr == ""
    assert set(os.listdir()) == {"grid.graph", *written}


def test_standard_input_sends_the_partition_to_standard_output():
    result = run("solve", "-", "--preset", "fast", input=Path("grid.graph").read_bytes())
    assert len(result.stdout.split()) == 36
    assert os.listdir() == ["grid.graph"]


def test_an_output_is_compressed_as_its_name_says():
    run("solve", "grid.graph", "--preset", "fast", "-o", "p.gz")
    assert len(gzip.decompress(Path("p.gz").read_bytes()).split()) == 36


def test_the_record_has_its_fields_and_the_options():
    found = record("solve", "grid.graph", "-c", "0.45", "--eps", "0.5", "--seed", "7", "--preset", "paper")
    assert set(RECORD_FIELDS.split()) <= set(found)
    expected = {"schema": 1, "balance": 0.45, "max_side": 19, "eps": 0.5, "seed": 7, "preset": "paper"}
    assert expected.items() <= found.items()
    assert sum(found["sides"]) + found["size"] == 36
    assert set(found["stats"]["feedback"]) == {"spread", "flow", "chain"}


@pytest.mark.parametrize(("used", "unused"), [("igraph", "native"), ("native", "igraph")])
def test_flow_chooses_the_engine(used, unused):
    flows = record("solve", "grid.graph", "--preset", "paper", "--flow", used)["stats"]["max_flows"]
    assert flows[used] > 0 == flows[unused]


def test_weights_and_limits_are_in_the_users_units():
    Path("path.txt").write_text("a b\nb c\nc d\nd e\n")
    Path("w").write_text("a 1.5\nb 1.5\nc 0.25\nd 1.5\ne 1.5\n")
    found = record("solve", "path.txt", "--weights", "w", "--balance-by", "weight", "-c", "1/2")
    assert [found[key] for key in ("separator", "weight", "sides", "max_side")] == [["c"], 0.25, [3, 3], 3.12]
    assert record("solve", "path.txt", "--imbalance", "34%")["max_side"] == 4


def test_an_exact_answer_comes_with_its_certificate():
    run("generate", "grid", 4, 4, "-o", "grid.graph")
    found = record("solve", "grid.graph", "--preset", "fast", "--exact", "-o", "p", "--certificate", "c")
    assert (found["optimal"], found["bound_source"], found["bound_note"]) == (True, "branching", None)
    verdict = record("verify", "grid.graph", "p", "--certificate", "c")
    assert (verdict["optimal"], verdict["bound_source"], verdict["lower_bound"]) == (True, "branching", 3)


def test_pins_go_with_the_partition_and_its_certificate_to_verify():
    run("generate", "grid", 9, 9, "-o", "grid.graph")
    Path("pins").write_text("id side\n31 1\n33 0\n")
    found = record("solve", "grid.graph", "--pin", "pins", "-o", "p", "--certificate", "c")
    assert found["optimal"]
    assert Path("p").read_text().split()[30:33] == ["1", "2", "0"]
    assert record("verify", "grid.graph", "p", "--pin", "pins", "--certificate", "c")["optimal"]
    assert run("verify", "grid.graph", "p", "--certificate", "c", code=1)
    assert "overwrite an input" in run("solve", "grid.graph", "--pin", "pins", "-o", "pins", code=2).stderr
    Path("pins").write_text("31 1\n32 0\n")
    assert "no partition can keep these pins" in run("solve", "grid.graph", "--pin", "pins", code=2).stderr


def test_a_time_limit_still_gives_an_answer_no_worse_than_the_initial_one():
    best = record("solve", "grid.graph", "-o", "best")
    assert record("solve", "grid.graph", "--initial", "best", "--time-limit", 0)["weight"] <= best["weight"]


def test_the_summary_names_the_oracles_engine_and_its_work():
    done = run("solve", "grid.graph", "--json")
    stats = json.loads(done.stdout)["stats"]
    flows, rounds = stats["max_flows"]["igraph"], stats["rounds"]
    assert f"Oracle     {flows} max-flows (igraph) in {rounds} MMWU rounds on 36 vertices" in done.stderr


def test_fast_says_that_it_proved_no_useful_bound_and_what_would():
    summary = run("solve", "grid.graph", "--preset", "fast", "--plot", "p.svg").stderr
    for shown in summary, Path("p.svg").read_text():
        assert "no useful bound proven" in shown
        assert "preset default proves one" in shown
        assert "of the optimum" not in shown


def test_the_summary_says_when_a_side_is_empty():
    Path("path.txt").write_text("a b\nb c\n")
    Path("cheap-end.txt").write_text("a 1\nb 5\nc 2\n")
    Path("light-end.txt").write_text("a 0\nb 1\nc 1\n")
    assert "one side is empty" in run("solve", "path.txt", "--weights", "cheap-end.txt").stderr
    assert "one side is empty" not in run("solve", "grid.graph").stderr

    Path("pins.txt").write_text("a 0\nc 1\n")
    by_weight = "--weights", "light-end.txt", "--balance-by", "weight", "--pin", "pins.txt"
    summary = run("solve", "path.txt", *by_weight).stderr
    assert "0 and 1 by weight" in summary
    assert "one side is empty" not in summary


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["solve", "path.txt", "--weights"], "1\n2\n3\n"),
        (["solve", "path.txt", "--pin"], "0\n-1\n1\n"),
        (["solve", "path.txt", "--initial"], "0\n2\n1\n"),
        (["solve", "path.txt", "--plot", "p.svg", "--coords"], "0.5 0.5\n1.5 0.5\n2.5 0.5\n"),
        (["verify", "path.txt"], "0\n2\n1\n"),
    ],
)
def test_a_side_file_without_ids_is_warned_of_where_the_order_is_in_doubt(arguments, text):
    Path("side.txt").write_text(text)
    for edges, count in ("c a\na b\n", 1), ("1 2\n2 3\n", 0):
        Path("path.txt").write_text(edges)
        done = run(*arguments, "side.txt", "--json")
        assert done.stderr.count("first appearance") == count
        assert sum("first appearance" in line for line in json.loads(done.stdout)["warnings"]) == count


@pytest.mark.parametrize("text", ["", "id,side\n"])
def test_a_file_that_pins_nothing_is_warned_of(text):
    Path("pins").write_text(text)
    assert "nothing is pinned" in run("solve", "grid.graph", "--pin", "pins", "-q").stderr
    assert "nothing is pinned" in run("verify", "grid.graph", "grid.part", "--pin", "pins").stderr


def test_verbose_logs_the_steps_on_alpha():
    log = run("solve", "grid.graph", "--preset", "paper", "-qv").stderr
    assert re.search(r"α in \[0, [\d.]+\]: testing [\d.]+, oracle round 1 of 20", log)
    assert re.search(r"α = [\d.]+: \d+% got through, so a cut", log)
    assert "got through, so feedback" in log
    assert "Separator" not in log


def test_the_summary_sets_the_proven_ratio_beside_its_target():
    assert re.search(
        r"Target +the paper's √\(ln n / ε\) = [\d.]+ x: met, with 1.00 x", run("solve", "grid.graph").stderr
    )
    assert "1.5 x: met" in run("solve", "grid.graph", "--ratio", "1.5").stderr
    missed = run("solve", "grid.graph", "--ratio", "1", "--preset", "paper").stderr
    assert re.search(r"1 x: missed, with [\d.]+ x proven; the bound has stopped rising", missed)
    assert "Target" not in run("solve", "grid.graph", "--preset", "fast").stderr


def test_a_long_run_says_once_that_its_answer_can_be_had(monkeypatch):
    monkeypatch.setattr(progress, "LONG_STANDING", 0)
    assert run("solve", "grid.graph", "-qv").stderr.count("Ctrl-C keeps it") == 1


def test_tidying_is_warned_of_even_when_quiet():
    result = run("solve", "-", "-q", "--json", "--format", "edgelist", input="a b\nb b\nb c\n")
    assert "self-loop" in result.stderr
    assert "self-loop" in json.loads(result.stdout)["warnings"][0]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--eps", "0"], "eps"),
        (["--eps", "nan"], "eps"),
        (["-c", "0.6"], "balance"),
        (["-c", "0.4", "--imbalance", "3%"], "only one"),
        (["--seed", "-1"], "seed"),
        (["--threads", "0"], "threads"),
        (["--time-limit", "nan"], "time limit"),
        (["--weights", "w", "--unweighted"], "contradicts"),
        (["--weights", "-", "--initial", "-"], "standard input"),
        (["-o", "missing/p"], "folder does not exist"),
        (["-o", "."], "folder"),
        (["--weights", ""], "empty"),
        (["-o", "./grid.graph"], "overwrite an input"),
        (["--certificate", "link"], "overwrite an input"),
        (["--initial", "crossing", "-o", "crossing"], "overwrite an input"),
        (["-o", "same", "--separator", "./same"], "overwrite the partition"),
        (["-o", "-", "--json"], "standard output"),
        (["--plot", "p.jpg"], ".png"),
        (["--coords", "xy"], "--plot"),
        (["--plot", "p.png", "--coords", "missing"], "missing"),
        (["--initial", "crossing"], "edge joins vertex 13 in side A to vertex 19"),
        (["--initial", "lopsided"], "side A is too large"),
    ],
)
@pytest.mark.usefixtures("no_search")
def test_bad_usage_is_refused_before_the_search(args, message):
    Path("link").symlink_to("grid.graph")
    Path("crossing").write_text("0\n" * 18 + "1\n" * 18)
    Path("lopsided").write_text("0\n" * 36)
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run("solve", "grid.graph", *args, code=2)
    assert message in result.stderr
    assert result.stdout == ""
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.usefixtures("no_search")
def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setattr(options, "find_spec", lambda module: None)
    assert "[plot]" in run("solve", "grid.graph", "--plot", "p.png", code=2).stderr
    assert "[dask]" in run("batch", ".", "--out", "o", "--scheduler", "unused", code=2).stderr


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_running_out_of_memory_is_a_message(monkeypatch, error):
    def exhaust(*args, **options):
        raise error

    monkeypatch.setattr(solving, "solve_problem", exhaust)
    assert "out of memory" in run("solve", "grid.graph", code=2).stderr
    assert os.listdir() == ["grid.graph"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_one_full_disk_does_not_lose_the_other_outputs():
    result = run("solve", "grid.graph", "--preset", "fast", "-o", "/dev/full", "--json", code=2)
    assert "no space" in result.stderr
    assert json.loads(result.stdout)["separator"]


def test_the_format_option_offers_every_format():
    assert tuple(options.FORMATS.choices) == formats.FORMAT_NAMES
    assert tuple(options.WRITTEN_FORMATS.choices) == formats.WRITTEN_FORMATS
