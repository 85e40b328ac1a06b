"""Small files of the kinds that are easily read as the wrong graph.

misreads/expected.tsv gives the right counts (model-labelled), and what may happen with no option:
`read` the right graph; `ask` for an option instead; `warn` of the doubt instead; or `refuse` the file.
"""

import csv
import json
from pathlib import Path

import pytest

from tests.cli.support import record, run

FOLDER = Path(__file__).with_name("misreads")
ROWS = list(csv.DictReader((FOLDER / "expected.tsv").read_text().splitlines(), delimiter="\t"))
# What the message says, for each file that is not simply read.
MESSAGES = {
    "B-branch-table.csv": "--columns 2,3",
    "B-value-pair-columns.csv": "--columns 1,2",
    "C-edge-id-first.csv": "--columns 2,3",
    "F-graph6.g6": "graph6",
    "F-hypergraph.hgr": "hypergraph",
    "F-numeric-adjacency.csv": "--format adjlist",
    "F-two-row-edge-index.txt": "edges in columns",
    "F-two-section.tgf": "Trivial Graph Format",
    "F-two-sentences.txt": "running text",
    "F-ucinet-matrix.dl": "UCINET",
    "G-counts-on-two-lines.txt": "may be counts",
    "G-names-with-blanks.edgelist": "names hold blanks",
    "J-second-stream-damaged.edges.bz2": "damaged",
    "J-second-stream-damaged.edges.xz": "damaged",
}
WARNINGS = {"G-pandas-header-0-1.csv": "--header", "G-r-missing-value.csv": "'NA' was read as a vertex"}


def counts(found):
    return str(found["vertices"]), str(found["edges"])


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_each_file_has_its_outcome(row):
    path, right = FOLDER / row["file"], (row["vertices"], row["edges"])
    if row["file"] in MESSAGES:
        assert row["outcome"] != "read"
        assert MESSAGES[row["file"]] in run("info", path, code=2).stderr
    elif row["file"] in WARNINGS:
        assert row["outcome"] == "warn"
        assert WARNINGS[row["file"]] in record("info", path)["warnings"][0]
    else:
        assert counts(record("info", path)) == right
    if row["options"]:
        assert counts(record("info", path, *row["options"].split())) == right


@pytest.mark.parametrize(
    "name",
    [
        "F-hypergraph.hgr",
        "F-two-section.tgf",
        "F-ucinet-matrix.dl",
        "F-graph6.g6",
        "C-relation-in-middle.sif",
    ],
)
def test_the_name_is_not_all_that_keeps_a_file_from_being_misread(name):
    run("info", "-", input=(FOLDER / name).read_bytes(), code=2)


def test_counts_on_two_lines_are_skipped_as_a_header():
    assert counts(record("info", FOLDER / "G-counts-on-two-lines.txt", "--header")) == ("4", "5")


def test_the_reading_is_shown():
    command = FOLDER / "B-branch-table.csv", "--columns", "fBus,tBus"
    reading = "edges from columns 2 (fBus) and 3 (tBus)"
    assert reading in run("info", *command).stdout
    solved = run("solve", *command, "--preset", "fast", "--json")
    assert reading in solved.stderr
    assert json.loads(solved.stdout)["reading"] == record("info", *command)["reading"] == reading


def test_long_ids_keep_every_digit():
    found = record("solve", FOLDER / "I-gml-long-ids.gml", "--preset", "fast")
    assert found["separator"] == ["3333333333333333337"]


def test_a_point_beside_decimal_commas_is_refused():
    weights = FOLDER / "I-weights-thousands-point.csv"
    assert "may mark thousands" in run("info", FOLDER / "I-path.csv", "--weights", weights, code=2).stderr
