import csv
import json
import shutil
from pathlib import Path

import pytest

from balsep_cli import generate
from tests.batch.support import FAST, records
from tests.cli.support import run, save

ORDER = "batch", "in", "--out", "out", "--task", "order", *FAST


@pytest.fixture(autouse=True)
def graphs(here):
    save(generate.grid(6, 6), "in/grid.graph")
    save(generate.delaunay(300), "in/mesh.mtx")


def test_a_batch_gives_the_orders_of_the_command_and_resumes():
    Path("in/bad.graph").write_text("3 9\n2\n")
    Path("last").write_text("5\n2\n")
    log = run(*ORDER, "--last", "last", "-v", code=1).stderr
    alone = run("order", "in/mesh.mtx", *FAST, "--last", "last", "-o", "-").stdout
    assert Path("out/mesh.order").read_text() == alone
    bad, _, mesh = csv.DictReader(Path("out/results.csv").read_text().splitlines())
    assert (bad["status"], mesh["order_file"], int(mesh["flops"])) == (
        "error",
        "mesh.order",
        records()[2]["flops"],
    )
    assert "2 ordered, 1 failed" in log
    assert f"{int(mesh['nonzeros']):,}" in log
    assert "2 done earlier" in run(*ORDER, "--last", "last", code=1).stderr
    Path("last").write_text("2\n5\n")
    assert "replaced 2 earlier answers" in run(*ORDER, "--last", "last", code=1).stderr
    assert Path("out/replaced/1/mesh.order").read_text() == alone


def test_a_batch_writes_each_file_that_the_command_can():
    Path("in/grid.graph").unlink()
    Path("groups").write_text("5 1\n2 -1\n")
    options, kinds = ("--pattern", "ata", "--groups", "groups"), ("perm", "iperm", "tree", "td")
    run(*ORDER, *options)
    flags = [f"--{kind}" for kind in kinds]
    assert "1 ordered" in run(*ORDER, *options, *flags).stderr
    [row] = csv.DictReader(Path("out/results.csv").read_text().splitlines())
    assert (row["pattern"], int(row["width"])) == ("ata", records()[0]["width"])
    for kind in kinds:
        alone = run("order", "in/mesh.mtx", *FAST, *options, f"--{kind}", "-").stdout
        assert Path("out", row[f"{kind}_file"]).read_text() == alone
    assert "1 done earlier" in run(*ORDER, *options, *flags).stderr
    for idle in ["--td"], options[:2], options[2:]:
        assert "does not apply to --task solve" in run("batch", "in", "--out", "new", *idle, code=2).stderr


@pytest.mark.parametrize("option", [["-c", "0.4"], ["--eps", "0.2"], ["--certificates"], ["--weights", "w"]])
def test_an_option_of_solve_is_refused(option):
    assert "does not apply to --task order" in run(*ORDER, *option, code=2).stderr


def test_a_folder_holds_one_task():
    run(*ORDER)
    before = records()
    assert "holds the results of --task order" in run("batch", "in", "--out", "out", code=2).stderr
    assert "--last does not apply" in run("batch", "in", "--out", "new", "--last", "x", code=2).stderr
    assert records() == before


def test_order_results_of_schema_1_are_kept_and_tabled():
    stored = Path(__file__).with_name("order-results-v1.jsonl")
    Path("out").mkdir()
    shutil.copy(stored, "out/results.jsonl")
    run(*ORDER)
    assert json.loads(stored.read_text()) in records()
    assert "small.graph,finished,metis,16,24," in Path("out/results.csv").read_text()
