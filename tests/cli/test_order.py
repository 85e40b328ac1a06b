"""`balsep order` and `balsep fill`."""

import gzip
import json
import re
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse

from balsep_cli import generate
from balsep_cli.formats import read_graph
from balsep_cli.formats.graphs.matrices import from_matrix
from balsep_cli.ordering.expansion import TreeNode
from tests.cli.support import record, run, save, start
from tests.ordering.support import assert_separator_tree, decomposition_width, plain_costs
from tests.support import ROOT

COSTS = "nonzeros", "flops", "height", "width", "supernodes"
STORED = ROOT / "tests" / "formats" / "stored"
# An order of the 6 x 6 grid that is not its own inverse.
IDS = [7 * k % 36 + 1 for k in range(1, 37)]


def costs(*args, **options):
    found = record(*args, **options)
    return tuple(found[key] for key in COSTS)


def lines(values, end="\n"):
    return "".join(f"{value}{end}" for value in values)


def test_the_default_output_and_the_summary():
    summary = run("order", "grid.graph").stderr
    nonzeros, flops, *_ = plain_costs(generate.grid(6, 6), np.loadtxt("grid.order", int) - 1)
    assert re.search(rf"Factor +{nonzeros:,} nonzeros in L, .*minimum degree", summary)
    assert f"{flops:,} flops" in summary
    assert sorted(path.name for path in Path().iterdir()) == ["grid.graph", "grid.order"]
    assert (
        run("order", "-", "-q", input=Path("grid.graph").read_bytes()).output
        == Path("grid.order").read_text()
    )


def test_all_outputs_describe_one_order():
    graph = generate.delaunay(400)
    save(graph, "mesh.mtx")
    more = "--perm", "p", "--td", "d"
    found = costs(
        "order", "mesh.mtx", "-o", "o.gz", "--iperm", "i", "--tree", "t.json", "--plot", "p.svg", *more
    )
    order = np.array(gzip.decompress(Path("o.gz").read_bytes()).split(), int) - 1
    assert (np.loadtxt("i", int)[order] == np.arange(400)).all()
    assert found == plain_costs(graph, order) == costs("fill", "mesh.mtx", "o.gz")
    assert found == costs("fill", "mesh.mtx", "i", "--iperm") == costs("fill", "mesh.mtx", "p", "--perm")
    assert (np.loadtxt("p", int) == order).all()
    assert decomposition_width(Path("d").read_text(), graph) == found[3]
    assert run("fill", "mesh.mtx", "o.gz", "--td", "-").stdout == Path("d").read_text()
    nodes = [TreeNode(**node) for node in json.loads(Path("t.json").read_text())["nodes"]]
    assert_separator_tree(graph, order, nodes)
    assert len(nodes) > 2
    assert f"{found[0]:,} nonzeros" in Path("p.svg").read_text()
    run("order", "mesh.mtx", "-o", "o.gz", "--iperm", "i", "--tree", "t.json", *more)


@pytest.mark.parametrize("flag", ["--tree", "--td"])
def test_a_tree_on_standard_output_leaves_the_order_in_a_file(flag):
    tree = run("order", "grid.graph", flag, "-").stdout
    assert run("order", "-", flag, "-", input=Path("grid.graph").read_bytes()).stdout == tree
    assert (
        Path("grid.order").read_text()
        == Path("stdin.order").read_text()
        == run("order", "grid.graph", "-o", "-").stdout
    )


def test_the_columns_of_a_tall_matrix():
    matrix = sparse.random_array((300, 90), density=0.03, format="csr", random_state=0)
    io.mmwrite("tall.mtx", matrix)
    product, ata = from_matrix(matrix.T @ matrix), ("--pattern", "ata")
    summary = run("order", "tall.mtx", *ata, "--td", "d", "--plot", "p.svg").stderr
    assert "the columns of a 300 x 90 matrix with 810 entries" in " ".join(summary.split())
    found = costs("fill", "tall.mtx", "tall.order", *ata)
    assert found == plain_costs(product, np.loadtxt("tall.order", int) - 1)
    assert decomposition_width(Path("d").read_text(), product) == found[3]
    assert "the reordered AᵀA" in Path("p.svg").read_text()


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(b"5 2\n9 -1\n7 2\n", id="plain"),
        pytest.param("ID;Group\r\n5;2\r\n\r\n9;-1\r\n7;2.0\r\n".encode("utf-16"), id="a spreadsheet's"),
        pytest.param(lines({5: 2, 7: 2, 9: -1}.get(v, 0) for v in range(1, 37)).encode(), id="CAMD's"),
    ],
)
def test_groups_are_read_however_they_were_saved(content):
    Path("g").write_bytes(content)
    order = run("order", "grid.graph", "--groups", "g", "-o", "-").stdout.split()
    assert (order[0], sorted(order[-2:])) == ("9", ["5", "7"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5 2\n99 1\n", "no vertex '99'"),
        ("5 2\n5 1\n", "already has a group"),
        ("5 2\n6 1.5\n", "not a whole number"),
    ],
)
def test_a_fault_in_the_groups_is_named(text, message):
    Path("g").write_text(text)
    assert message in run("order", "grid.graph", "--groups", "g", code=2).stderr


@pytest.mark.parametrize("text", ["0 0\n", "1 0\n\n"])
def test_a_matrix_of_no_or_one_row(text):
    Path("tiny.graph").write_text(text)
    n = int(text[0])
    assert costs("order", "tiny.graph", "-o", "o", "--iperm", "i", "--plot", "p.png") == (n, n, n, 0, n)
    assert costs("fill", "tiny.graph", "o") == costs("fill", "tiny.graph", "i", "--iperm") == (n, n, n, 0, n)


def test_ids_are_written_as_the_input_spells_them():
    names = ["007", "7", "New York", "a,b", "# no comment", "[b]é", '"q"', "two\nlines", " padded "]
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    Path("net.csv").write_text("from,to\n" + lines(f"{quoted[k - 1]},{quoted[k]}" for k in range(len(names))))
    Path("last").write_text("New York\n007\n")
    found = costs("order", "net.csv", "-o", "o", "--last", "last")
    assert Path("o").read_text().endswith("\nNew York\n007\n")
    assert set(names[:7]) < set(Path("o").read_text().splitlines())
    assert costs("fill", "net.csv", "o") == found


def test_weights_are_ignored_with_a_warning():
    save(generate.with_random_weights(generate.grid(6, 6), 9), "heavy.graph")
    assert "weights play no part" in run("order", "heavy.graph", "-q").stderr
    assert (
        run("order", "heavy.graph", "-q", "--unweighted", "-o", "-").output
        == run("order", "grid.graph", "-q", "-o", "-").output
    )


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["-o", "grid.graph"], "would overwrite an input"),
        (["-o", "x", "--iperm", "x"], "would overwrite the order"),
        (["--iperm", "other.graph"], "seems to hold a graph"),
        (["--last", "other.graph"], "comes twice"),
        (["--plot", "p.txt"], "picture's format"),
    ],
)
def test_a_bad_request_writes_nothing(args, message):
    save(generate.grid(4, 4), "other.graph")
    assert message in run("order", "grid.graph", *args, code=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["grid.graph", "other.graph"]


def test_a_matrix_that_is_not_square_is_refused():
    Path("wide.mtx").write_text("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n")
    assert re.search("2 x 3, .* least squares .* --pattern ata", run("order", "wide.mtx", code=2).stderr)


def test_a_stop_signal_writes_an_order():
    save(generate.grid(25, 25, 25), "cube.graph")
    process = start("order", "cube.graph", "--preset", "strong", "-v", "--json", "-o", "o")
    process.stderr.readline()
    process.send_signal(signal.SIGTERM)
    output, log = process.communicate()
    assert (process.returncode, json.loads(output)["status"]) == (143, "interrupted"), log
    assert record("fill", "cube.graph", "o")["nonzeros"] == json.loads(output)["nonzeros"]


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(lines(IDS, "\r\n").encode("utf-16"), id="UTF-16"),
        pytest.param(lines(IDS, " ").encode(), id="one row"),
        pytest.param(str(IDS).encode(), id="a list"),
        pytest.param(lines(f"{id:.18e}" for id in IDS).encode(), id="savetxt"),
        pytest.param(("# by hand\n\nMy order\n" + lines(IDS, " \n\n")).encode(), id="a title"),
        pytest.param(('"x"\n' + lines(f'"{id}"' for id in IDS)).encode(), id="quoted"),
        pytest.param(lines([36, *IDS]).encode(), id="a count"),
        pytest.param(lines([36, *(f"{v}\t{IDS.index(v) + 1}" for v in range(1, 37))]).encode(), id="KaHIP"),
        pytest.param(lines([36, *(f"{v - 1}\t{k}" for k, v in enumerate(IDS))]).encode(), id="Scotch"),
    ],
)
def test_fill_reads_an_order_however_it_was_saved(content):
    Path("o").write_bytes(content)
    assert costs("fill", "grid.graph", "o") == plain_costs(generate.grid(6, 6), np.array(IDS) - 1)


@pytest.mark.parametrize(
    ("values", "flags", "message"),
    [
        (IDS[:-1], [], "35 entries for 36 vertices, and lacks the vertex '1'"),
        ([], [], "0 entries"),
        ([*IDS[:-1], 8], [], "line 36: '8' comes twice, first on line 1"),
        ([*IDS, 37], [], "'37' is no vertex"),
        ([*IDS[:-1], 1.5], [], "'1.5' is no vertex"),
        ([-1, *IDS], [], "'-1' is no vertex"),
        (range(36), [], "as CHOLMOD and NumPy do, add --perm. If it holds each row's position"),
        (IDS, ["--perm"], "rows count from 0"),
        (range(36), ["--perm", "--iperm"], "Give only one"),
        (IDS, ["--iperm"], "positions count from 0"),
        ([*range(35), 99], ["--iperm"], "'99' is no position from 0 to 35"),
        (range(1, 36), ["--iperm"], "lacks the position 0"),
    ],
)
def test_fill_names_what_is_no_permutation(values, flags, message):
    Path("o").write_text(lines(values))
    assert message in run("fill", "grid.graph", "o", *flags, code=2).stderr


def test_the_stored_files_of_version_1_still_open():
    mesh, network = (ROOT / "sample_graphs" / name for name in ("grid.metis", "network.txt"))
    assert costs("fill", mesh, STORED / "numbered-v1.order")[:3] == (9445, 162127, 101)
    assert costs("fill", mesh, STORED / "numbered-v1.iperm", "--iperm")[:3] == (9445, 162127, 101)
    assert costs("fill", network, STORED / "named-v1.order")[:3] == (3646, 61154, 57)
    assert costs("fill", mesh, STORED / "numbered-v1.perm", "--perm") == (9532, 164540, 106, 39, 711)
    assert decomposition_width((STORED / "grid-v1.td").read_text(), generate.grid(4, 4)) == 4
    grouped = run("order", mesh, "--groups", STORED / "numbered-v1.groups", "-o", "-").stdout.split()
    assert (grouped[0], {*grouped[-4:-2]}, {*grouped[-2:]}) == ("450", {"871", "900"}, {"1", "30"})
    stored = json.loads((STORED / "numbered-v1.tree.json").read_text())
    order = np.loadtxt(STORED / "numbered-v1.order", int) - 1
    assert_separator_tree(read_graph(mesh), order, [TreeNode(**node) for node in stored["nodes"]])
    written = json.loads(run("order", "grid.graph", "--tree", "-").stdout)
    assert (written["schema"], written.keys()) == (stored["schema"], stored.keys())


@pytest.mark.skipif(not shutil.which("cmpfillin"), reason="METIS's programs are not installed")
def test_metis_counts_the_same_fill():
    save(generate.delaunay(100), "mesh.graph")
    nonzeros, *_ = costs("order", "mesh.graph", "--iperm", "i")
    report = subprocess.check_output(["cmpfillin", "mesh.graph", "i"], text=True)
    assert float(re.search(r"Nonzeros: (\S+)", report)[1]) == nonzeros - 100
