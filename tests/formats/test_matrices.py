"""Matrices in memory, in SciPy's .npz and in MATLAB's .mat, beside what SciPy makes of them."""

import io
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import balsep_cli
from balsep_cli.errors import InputError
from balsep_cli.formats import read_graph
from balsep_cli.formats.graphs.matrices import from_entries, from_matrix
from tests.formats.samples import LAYOUTS, as_zip, pattern_edges, random_matrix, written
from tests.formats.views import edges, path_edges

PATH = sparse.csc_array(np.eye(4, k=1))
CSR = {"format": "csr", "data": [1, 1], "indices": [1, 0], "indptr": [0, 1, 2], "shape": [2, 2]}
COO = {"format": "coo", "data": [1], "row": [0], "col": [1], "shape": [2, 2]}
MAT = written(scipy.io.savemat, {"A": PATH})
# Files that many releases of MATLAB wrote, on machines of both byte orders.
BY_MATLAB = Path(scipy.io.matlab.__file__).with_name("tests") / "data"


def npz(arrays, **changes):
    return written(np.savez, **arrays | changes)


def ints(*numbers):
    return struct.pack(f"<{len(numbers)}i", *numbers)


def test_a_diagonal_and_an_unsymmetric_pattern_get_no_warning(read, tmp_path):
    matrix = sparse.csc_array(np.eye(4) + np.eye(4, k=1) + np.diag([1, 1, 0], -1))
    scipy.io.hb_write(tmp_path / "m", matrix)
    for content in [
        (tmp_path / "m").read_bytes(),
        written(scipy.io.mmwrite, matrix),
        written(scipy.io.mmwrite, matrix.toarray()),
        written(sparse.save_npz, matrix),
        written(scipy.io.savemat, {"A": matrix}),
    ]:
        graph = read(content)
        assert (edges(graph), graph.warnings) == (path_edges("1234"), ())
    assert from_entries((2, 2), np.array([[0, 0, 0, 1], [0, 1, 1, 0]]), "sum").warnings == (
        "merged 1 repeated edge",
    )


@pytest.mark.parametrize("layout", [*LAYOUTS, "lil", "dok"])
def test_each_layout_gives_the_nonzeros(read, layout):
    rng = np.random.default_rng(0)
    for dtype in [float, complex, bool, np.int8] * 3 + [None]:
        dense = random_matrix(rng, dtype) if dtype else np.zeros((2, 2))
        matrix = sparse.coo_array(dense)
        matrix = matrix.tobsr(blocksize=(1, 2)) if layout == "bsr" else matrix.asformat(layout)
        assert edges(from_matrix(matrix, ids=None)) == pattern_edges(dense)
        if layout in LAYOUTS:
            graph = read(written(sparse.save_npz, matrix, compressed=dtype is float))
            assert (graph.format, graph.vertices, edges(graph)) == ("npz", len(dense), pattern_edges(dense))


@pytest.mark.parametrize("width", [2, 4, 7])
def test_what_a_diagonal_holds_outside_the_matrix_is_padding(width):
    matrix = sparse.dia_array((np.ones((4, width)), [-2, 1, 3, 9]), shape=(4, 4))
    assert edges(from_matrix(matrix, ids=None)) == pattern_edges(matrix.toarray())


@pytest.mark.parametrize(
    "content",
    [
        npz(CSR, indices=np.array([1, 0], ">u8"), indptr=np.array([0, 1, 2], ">i4")),
        npz(CSR, data=[0, 0, 1], indices=[1, 0, 99]),
        npz({"format": b"coo", "data": [1, 1], "shape": [2, 2]}, coords=np.asfortranarray([[0, 0], [0, 1]])),
    ],
    ids=["other integers", "stored zeros and spare room", "coords"],
)
def test_other_forms_of_npz(read, content):
    assert edges(read(content)) == path_edges("12")


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}], ids=["4", "6", "7"])
@pytest.mark.parametrize("form", [np.array, sparse.csc_array])
def test_each_kind_of_matlab_matrix_gives_the_nonzeros(read, options, form):
    rng = np.random.default_rng(1)
    for dtype in [float, complex, bool, np.float32, np.uint8, np.int16, np.int32] * 2:
        dense = random_matrix(rng, dtype)
        variables = {"note": "text", "W": form(dense), "n": 4, "xy": np.ones((len(dense), 13))}
        graph = read(written(scipy.io.savemat, variables, **options))
        assert (graph.format, graph.vertices, edges(graph)) == ("mat", len(dense), pattern_edges(dense))


PROBLEM = {"A": sparse.csc_array(np.diag([1.0, 0, 1], 1)), "Zeros": sparse.csc_array(np.diag([0, 1.0, 0], 1))}


@pytest.mark.parametrize(
    "variables",
    [
        {"network": PATH, "group": np.ones((4, 4)), "cube": np.ones((2, 2, 2))},
        {"Problem": {"name": "x", "b": np.ones((4, 1)), "aux": {"M": PATH.T @ PATH}, **PROBLEM}},
        {"Problem": PROBLEM, "A": np.ones((4, 4))},
        {"bus": PROBLEM},
        {"cells": np.array([np.ones((4, 4)), "a"], object), "empty": {}, "S": {"W": PATH, "none": []}},
    ],
)
def test_the_matrix_is_chosen_among_the_variables(read, variables):
    assert edges(read(written(scipy.io.savemat, variables))) == path_edges("1234")


def test_a_mat_file_may_start_with_any_text(read):
    assert edges(read(b"Written by another program".ljust(116) + MAT[116:])) == path_edges("1234")


@pytest.mark.parametrize("name", ["complex-v4", "logical-v6", "problem-v7"])
def test_files_that_octave_wrote(name):
    assert edges(read_graph(Path(__file__).with_name("octave") / f"{name}.mat")) == path_edges("1234")


@pytest.mark.skipif(not BY_MATLAB.is_dir(), reason="SciPy is installed without its tests")
def test_every_class_that_matlab_wrote_is_passed_over(read):
    for name in [
        "testobject_7.4_GLNX86",
        "testfunc_7.4_GLNX86",
        "some_functions",
        "teststructarr_7.1_GLNX86",
    ]:
        assert edges(read((BY_MATLAB / f"{name}.mat").read_bytes() + MAT[128:])) == path_edges("1234")


@pytest.mark.skipif(not BY_MATLAB.is_dir(), reason="SciPy is installed without its tests")
@pytest.mark.parametrize("release", ["4.2c_SOL2", "6.1_SOL2", "6.5.1_GLNX86", "7.4_GLNX86"])
@pytest.mark.parametrize("name", ["testsparse", "testsparsecomplex"])
def test_sparse_matrices_that_matlab_wrote(read, name, release):
    """They are 3 x 5, and become square with two more rows."""
    path, order = BY_MATLAB / f"{name}_{release}.mat", ">" if "SOL2" in release else "<"
    data = path.read_bytes()
    if release.startswith("7"):
        data = data[:128] + zlib.decompress(data[136:])
    if release.startswith("4"):
        before, _, after = data.partition(struct.pack(">2d", 1, 3) + struct.pack(">d", 1))
        data = before + struct.pack(">3d", 1, 5, 1) + after
    else:
        data = data.replace(struct.pack(f"{order}2i", 3, 5), struct.pack(f"{order}2i", 5, 5), 1)
    graph = read(data)
    assert (graph.vertices, edges(graph)) == (5, pattern_edges(scipy.io.loadmat(path)[name].toarray()))


def claiming(shape):
    """The header of an .npy file, with no values behind it."""
    np.lib.format.write_array_header_1_0(
        out := io.BytesIO(), {"descr": "<i8", "fortran_order": False, "shape": shape}
    )
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npz(CSR, data=np.array([{}])), "pickled"),
        (npz(CSR, indices=[2, 0]), "not one of the matrix's"),
        (npz(CSR, indices=[2**32, 0]), "not one of the matrix's"),
        (npz(CSR, indices=[0.5, 0]), "not one of the matrix's"),
        (npz(CSR, indptr=[0, 2, 0]), "do not rise"),
        (npz(CSR, indptr=[0, 2, 3]), "do not rise"),
        (npz(CSR, indptr=[0, 2]), "the 3 starts"),
        (npz(CSR, data=[1]), "fewer values"),
        (npz(CSR, shape=[-2, -2]), "no valid shape"),
        (npz(CSR, format="xyz"), "layout 'xyz'"),
        (npz(CSR, format="bsr", data=np.ones((2, 3, 3))), "blocks do not divide"),
        (npz(CSR, format="dia", data=np.ones((2, 2))), "offsets.npy is missing"),
        (npz(COO, col=[-1]), "not one of the matrix's"),
        (npz(COO, col=[1, 0]), "a row and a column"),
        (npz(COO, shape=[10**8] * 2), "limit"),
        (npz({"x": [1]}), "no SciPy sparse matrix"),
        (as_zip({"format.npy": claiming((10**15,))}), "format.npy does not hold"),
        (written(sparse.save_npz, PATH[:3]), "3 x 4"),
        (written(scipy.io.savemat, {"B": PATH, "C": PATH}), "square matrices 'B, C'"),
        (written(scipy.io.savemat, {"A": np.full((2, 2), np.nan)}), "not a number"),
        (written(scipy.io.savemat, {"A": PATH}, format="4")[:-9], "truncated"),
        (written(scipy.io.savemat, {"s": "text"}).replace(ints(5, 8), ints(5, 2)), "damaged"),
        (MAT[:-9], "truncated"),
        (MAT.replace(ints(9, 24), ints(73, 24)), "damaged"),
        (MAT.replace(ints(0, 0, 1, 2, 3), ints(0, 0, 1, 2, 0)), "do not rise"),
        (MAT.replace(ints(0, 0, 1, 2, 3), ints(0, 0, 9, 2, 3)), "do not rise"),
        (MAT.replace(ints(12, 0, 1, 2), ints(12, 0, 1, 4)), "not one of the matrix's"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(refusal, content, message):
    assert message in refusal(content)


@pytest.mark.parametrize(
    ("layout", "part", "array"),
    [
        ("csr", "indptr", [0, 1, 9, 3, 0]),
        ("csc", "indptr", [0, 1]),
        ("csc", "indices", [0, 1, 99]),
        ("bsr", "indptr", [0, 10**6, 0, 0, 0]),
        ("bsr", "indices", [-5, 1, 1]),
        ("coo", "row", [0, 1, 4]),
        ("dia", "offsets", [0, 1, 2]),
        ("lil", "rows", [[7], [0], [0], [0]]),
    ],
)
def test_a_callers_broken_matrix_is_refused(layout, part, array):
    matrix = PATH.copy().asformat(layout)
    setattr(matrix, part, np.array(array))
    with pytest.raises(InputError, match="the sparse matrix is damaged"):
        balsep_cli.solve(matrix)
