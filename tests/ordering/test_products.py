"""The patterns AᵀA and AAᵀ, against the products that SciPy forms."""

import tracemalloc

import numpy as np
import pytest
from scipy import io, sparse
from scipy.sparse.linalg import splu

import balsep_cli
from balsep_cli.formats.graphs.matrices import from_matrix
from balsep_cli.ordering import tuning
from benchmarks.shapes import shuffled_grid
from tests.ordering.support import assert_postorder, costs_of, ordered, plain_costs
from tests.support import shared_file


def product_graph(matrix, pattern="ata"):
    ones = sparse.csr_array(matrix != 0).astype(float)
    return from_matrix(ones.T @ ones if pattern == "ata" else ones @ ones.T)


def banded(rng, rows, columns, length):
    """Each row has its entries near one column."""
    places = rng.integers(columns, size=(rows, 1)) + rng.integers(3 * length, size=(rows, length))
    ends = np.repeat(range(rows), length), places.ravel() % columns
    return sparse.csr_array((np.ones(rows * length), ends), (rows, columns))


@pytest.mark.parametrize("pattern", ["ata", "aat"])
@pytest.mark.parametrize("spelled_out", [1, 64])
def test_the_costs_are_those_of_the_product(pattern, spelled_out, monkeypatch):
    monkeypatch.setattr(tuning, "LONGEST_SPELLED_OUT", spelled_out)
    for rng in map(np.random.default_rng, range(40)):
        matrix = banded(rng, *rng.integers(1, rng.choice([8, 250]), size=2), int(rng.integers(1, 6)))
        graph = product_graph(matrix, pattern)
        groups = rng.integers(rng.choice([1, 1, 3]), size=graph.vertices)
        result = ordered(
            matrix, graph, pattern=pattern, groups=groups, preset=rng.choice(["fast", "default"])
        )
        assert (result.pattern, result.vertices, result.edges) == (pattern, graph.vertices, matrix.nnz)
        assert groups[result.perm].tolist() == sorted(groups)
        if not groups.any():
            assert_postorder(graph, result.perm)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0), (4, 2)])
def test_a_matrix_with_no_entries_is_ordered(shape):
    result = balsep_cli.order(sparse.csr_array(shape), pattern="ata")
    assert sorted(result.perm) == list(range(result.nonzeros)) == list(range(shape[1]))


def test_rows_that_stay_cliques_are_ordered_about_as_well_as_the_product():
    matrix = banded(np.random.default_rng(0), 300, 3000, 90)
    assert balsep_cli.order(matrix, pattern="ata").flops < 1.1 * balsep_cli.order(product_graph(matrix)).flops


def test_memory_follows_the_matrix_and_not_the_product():
    """The product would have 75 million entries."""
    rng = np.random.default_rng(0)
    matrix = sparse.vstack([banded(rng, 300, 60_000, 500), sparse.eye_array(60_000)], format="csr")
    tracemalloc.start()
    balsep_cli.order(matrix, pattern="ata", preset="fast")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * matrix.nnz


def test_a_dense_row_is_left_out_of_the_order_and_counted_in_its_costs():
    matrix = shuffled_grid(20)
    bordered = sparse.vstack([matrix, np.ones((2, 400))])
    result = balsep_cli.order(bordered, pattern="ata")
    assert "leaves out 2 dense rows of 400 or more entries" in result.warnings[0]
    assert (result.perm == balsep_cli.order(matrix, pattern="ata").perm).all()
    assert costs_of(result) == plain_costs(product_graph(bordered), result.perm)


def test_only_an_unsymmetric_matrix_with_no_diagonal_is_warned_of():
    matrix = shuffled_grid(20)
    [warning] = balsep_cli.order(matrix).warnings
    assert 'pattern="ata"' in warning
    for other in matrix + matrix.T, sparse.tril(matrix), matrix + sparse.eye_array(400):
        assert not balsep_cli.order(other).warnings
    assert not balsep_cli.order(matrix, pattern="ata").warnings


def test_lu_of_a_shuffled_grid_fills_less_than_with_colamd():
    matrix = shuffled_grid(70)
    perm = balsep_cli.order(matrix, pattern="ata", preset="fast").perm
    ours, theirs = splu(matrix[:, perm], permc_spec="NATURAL"), splu(matrix, permc_spec="COLAMD")
    assert ours.L.nnz + ours.U.nnz < theirs.L.nnz + theirs.U.nnz


def test_a_public_least_squares_matrix_fills_less_than_with_colamd():
    """COLAMD 2.9.6 gives R this many nonzeros."""
    assert (
        balsep_cli.order(shared_file("matrices/illc1850.mtx.gz"), pattern="ata", preset="fast").nonzeros
        < 9025
    )


TALL = np.array([[1, 0, 2, 0], [0, 3, 0, 0], [0, 0, 4, 5], [6, 0, 0, 0], [0, 7, 0, 8], [0, 0, 0, 9]], float)
WRITERS = {
    "a.mtx": lambda path, matrix: io.mmwrite(path, sparse.coo_array(matrix)),
    "dense.mtx": io.mmwrite,
    "a.mat": lambda path, matrix: io.savemat(path, {"J": sparse.csc_array(matrix), "b": np.ones(6)}),
    "dense.mat": lambda path, matrix: io.savemat(path, {"J": matrix}),
    "old.mat": lambda path, matrix: io.savemat(path, {"J": sparse.csc_array(matrix)}, format="4"),
    "old-dense.mat": lambda path, matrix: io.savemat(path, {"J": matrix}, format="4"),
    "a.txt": np.savetxt,
    **{
        f"{layout}.npz": lambda path, matrix, layout=layout: sparse.save_npz(
            path, sparse.coo_array(matrix).asformat(layout)
        )
        for layout in ("csr", "csc", "coo", "dia", "bsr")
    },
}


def assert_reads_as(source, matrix, **options):
    for pattern in "ata", "aat":
        result = ordered(source, product_graph(matrix, pattern), pattern=pattern, **options)
        assert result.edges == np.count_nonzero(matrix)


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_holds_any_shape(name, tmp_path):
    # SciPy writes the square one as a triangle.
    for matrix in TALL, TALL.T, TALL[:5], TALL.T @ TALL:
        WRITERS[name](tmp_path / name, matrix)
        assert_reads_as(tmp_path / name, matrix, format="matrix" if name == "a.txt" else None)


def test_a_harwell_boeing_file_holds_any_shape_or_a_triangle(tmp_path):
    square = TALL.T @ TALL
    for kind, stored, matrix in ("pra", TALL, TALL), ("psa", np.tril(square), square):
        columns = sparse.csc_array(stored)
        lines = ["title", "2 1 1 0", f"{kind} {len(stored)} 4 {columns.nnz} 0", "(20I3) (20I3)"]
        lines += ["".join(f"{k + 1:3}" for k in part) for part in (columns.indptr, columns.indices)]
        (tmp_path / "a.rb").write_text("\n".join(lines) + "\n")
        assert_reads_as(tmp_path / "a.rb", matrix)


def test_arrays_and_frames_are_matrices_whatever_their_shape():
    for source in TALL, sparse.lil_array(TALL), sparse.dok_array(TALL):
        assert_reads_as(source, TALL)
    assert_reads_as(TALL[:, :2], TALL[:, :2])
    frame = pytest.importorskip("pandas").DataFrame(TALL, columns=list("wxyz"))
    assert_reads_as(frame, TALL)
    assert balsep_cli.order(frame, pattern="ata", last=["x"]).perm[-1] == 1


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.edges", "1 2 1\n2 3 1\n3 1 1\n4 1 1\n", "needs a matrix, and this seems to be an edge list"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 2 1\n1 3\n", "allows 1 to 2"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n3 2 1\n3 1\n", "not square"),
        ("a.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 400000000 1\n1 1\n", "unmentioned"),
        ("a.mtx", "%%MatrixMarket matrix array real general\n0 400000000\n", "unmentioned"),
    ],
)
def test_a_file_that_is_no_such_matrix_is_refused(name, text, message, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(balsep_cli.InputError, match=message):
        balsep_cli.order(tmp_path / name, pattern="ata")
