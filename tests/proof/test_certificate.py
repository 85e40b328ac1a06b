import gzip
import io
import json
from dataclasses import replace

import numpy as np
import pytest

from balsep_cli.proof.certificate import SIGNATURE, CertificateError, open_certificate, write_certificate
from balsep_cli.proof.check import check_certificate
from balsep_cli.proof.evidence import Evidence
from tests.proof.stored import EDGES, GRID, STORED, TAILED, THREE
from tests.support import problem_from_edges

TREES = (STORED / "grid-trees.v1.cert").read_bytes()


@pytest.fixture
def check(tmp_path):
    def check_bytes(data, problem=GRID):
        (tmp_path / "proof").write_bytes(data)
        return check_certificate(tmp_path / "proof", problem)

    return check_bytes


def with_header(**changes):
    _, header, body = gzip.decompress(TREES).split(b"\n", 2)
    return gzip.compress(SIGNATURE + json.dumps(json.loads(header) | changes).encode() + b"\n" + body)


@pytest.mark.parametrize(("kind", "bound"), [("trivial", 1), ("trees", 4), ("sdp", 3)])
def test_files_of_version_1_are_still_accepted(kind, bound):
    verdict = check_certificate(STORED / f"grid-{kind}.v1.cert", GRID)
    assert (verdict.kind, verdict.lower_bound) == (kind, bound)


@pytest.mark.parametrize(
    ("name", "problem", "kind", "bound"),
    [("tailed-sdp", TAILED, "sdp", 3), ("three-trees", THREE, "trees", 3)],
)
def test_files_of_version_2_are_still_accepted(name, problem, kind, bound):
    verdict = check_certificate(STORED / f"{name}.v2.cert", problem)
    assert (verdict.kind, verdict.lower_bound) == (kind, bound)


def test_arrays_come_back_as_they_were_written(tmp_path):
    arrays = {
        "parents": np.arange(12, dtype=np.int16).reshape(3, 4).T,
        "y": np.array([1.5, -2], ">f8"),
        "triangles": np.zeros((0, 3), np.uint32),
        "mu": np.array(7, np.int64),
    }
    streams = io.BytesIO(), io.BytesIO()
    for stream in streams:
        write_certificate(stream, GRID, Evidence("sdp", arrays))
    assert streams[0].getvalue() == streams[1].getvalue()
    (tmp_path / "proof").write_bytes(streams[0].getvalue())
    with open_certificate(tmp_path / "proof", GRID) as evidence:
        assert evidence.arrays.keys() == arrays.keys()
        assert all(np.array_equal(evidence.arrays[name], array) for name, array in arrays.items())


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (problem_from_edges(37, EDGES), r"vertices 36, not 37"),
        (problem_from_edges(36, EDGES[1:]), "number of edges"),
        (problem_from_edges(36, [*EDGES[1:], (0, 35)]), "another graph"),
        (replace(GRID, costs=2 * GRID.costs), "other vertex weights"),
        (replace(GRID, sizes=2 * GRID.sizes), "--balance-by"),
        (replace(GRID, max_side=20), r"balance limit \(max_side 24, not 20\)"),
    ],
)
def test_a_certificate_for_another_problem_is_refused(check, problem, message):
    with pytest.raises(CertificateError, match=message):
        check(TREES, problem)


def array(**changes):
    return {"name": "order", "dtype": "int32", "shape": [36]} | changes


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not a balsep certificate"),
        (b"0\n1\n2\n", "not a balsep certificate"),
        (gzip.compress(b"36 60\n2 7\n" * 9), "not a balsep certificate"),
        (TREES[:-3], "truncated"),
        (TREES + b"junk", "damaged"),
        (TREES + TREES, "after its last array"),
        (gzip.compress(SIGNATURE + b"[" * 10**6), "header is damaged"),
        (gzip.compress(SIGNATURE + b"\xff\xfe\xfd\n"), "header is damaged"),
        (gzip.compress(SIGNATURE + b"[1]\n"), "header is damaged"),
        (with_header(version=7), "version 7.*Upgrade"),
        (with_header(version="1"), "header is damaged"),
        (with_header(kind=["trees"]), "unknown kind"),
        (with_header(kind="trivial"), "holds no arrays"),
        (with_header(kind="sdp"), "expected arrays"),
        (with_header(problem={}), "what it is for"),
        (with_header(arrays=None), "list of arrays"),
        (with_header(arrays=[array(dtype="object")]), "list of arrays"),
        (with_header(arrays=[array(shape=[-1])]), "list of arrays"),
        (with_header(arrays=[array(), array()]), "twice"),
        (with_header(arrays=[array(shape=[10**9])]), "too large"),
        (with_header(arrays=[array(shape=[0, 10**30])]), "too large"),
        (with_header(arrays=[array(shape=[39])]), "too large"),
        (with_header(arrays=[array(name="3/y", shape=[39])]), "too large"),
        (with_header(arrays=[array(name="padding")]), "unknown array"),
        (with_header(arrays=[array(name="parents", shape=[10**5, 3])]), "truncated"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name_and_cause(check, data, message):
    with pytest.raises(CertificateError, match=f"proof: .*{message}"):
        check(data)


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(CertificateError, match="cannot read"):
            check_certificate(path, GRID)


def test_a_file_cut_short_or_with_a_flipped_bit_is_refused(check):
    rng = np.random.default_rng(0)
    for position in rng.integers(10, len(TREES) - 10, 100).tolist():
        flipped = TREES[:position] + bytes([TREES[position] ^ 1 << rng.integers(8)]) + TREES[position + 1 :]
        for data in (TREES[:position], flipped):
            with pytest.raises(CertificateError):
                check(data)


def test_no_change_under_a_fresh_checksum_proves_more_than_the_optimum(check):
    rng, accepted = np.random.default_rng(1), 0
    contents = np.frombuffer(gzip.decompress(TREES), np.uint8)
    for _ in range(200):
        changed = contents.copy()
        changed[rng.integers(len(changed), size=rng.integers(1, 3))] = rng.integers(256)
        try:
            bound = check(gzip.compress(changed.tobytes(), 1)).lower_bound
        except CertificateError:
            continue
        assert bound <= 5
        accepted += 1
    assert 0 < accepted < 200
