"""The certificate file: gzip around a signature line, a JSON header line and raw little-endian arrays."""

import gzip
import hashlib
import json
import math
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError, Message, Option
from balsep_cli.problem import Problem
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.limits import max_entries, max_evidence_bytes

SIGNATURE = b"balsep certificate\n"
# Each version only adds arrays, a kind or a field of the problem, so one reader opens all.
VERSION = 6
KINDS = ("trivial", "sdp", "trees", "branching")
DTYPES = ("int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64", "float32", "float64")
MAX_HEADER_BYTES = 2**16
CHUNK_BYTES = 2**22


class _Writing(Option):
    """The library has a method where the command has this option."""

    def as_flag(self) -> str:
        return f"balsep solve {super().as_flag()}"

    def as_keyword(self) -> str:
        return "Result.write_certificate"


MEND = Message("Write it again with {}", _Writing("certificate"))
_SAME_OPTIONS = "Give the graph, weights and balance options of the solve that wrote it"
# What a certificate is for, and what it means when that is not the problem at hand.
MISMATCHES = {
    "vertices": "a graph with another number of vertices",
    "edges": "a graph with another number of edges",
    "graph_sha256": "another graph, or another order of its vertices",
    "costs_sha256": "other vertex weights",
    "sizes_sha256": Message("another {}", Option("balance_by")),
    "max_side": "another balance limit",
}
PINS = "pins_sha256"
# For many parts: their number, or 0 for a limit on the components. `max_side` is then the limit on one.
PARTS = "parts"


class CertificateError(InputError):
    """The certificate is damaged, too large, or for another problem."""


class OtherLimitError(CertificateError):
    """The certificate is for this graph and these weights, at another limit on a side."""


def write_certificate(
    stream: IO[bytes],
    problem: Problem,
    evidence: Evidence,
    pins: Labels | None = None,
    parts: int | None = None,
) -> None:
    # Packed trees have few repeats to find, and searching for them would triple the time.
    compressor = zlib.compressobj(wbits=31, strategy=zlib.Z_RLE)
    for chunk in _contents(_subject(problem, pins, parts), evidence):
        stream.write(compressor.compress(chunk))
    stream.write(compressor.flush())


@contextmanager
def open_certificate(
    path: str | os.PathLike[str], problem: Problem, pins: Labels | None = None, parts: int | None = None
) -> Iterator[Evidence]:
    """The evidence in a file that was written for this problem. It is still to be checked."""
    try:
        with gzip.open(path) as stream:
            header = _read_header(stream)
            _match_subject(header.get("problem"), _subject(problem, pins, parts))
            layout, unread = _layout(header.get("arrays"), problem)
            arrays = {name: _read_array(stream, dtype, shape) for name, dtype, shape in layout}
            rest = _last_words(stream, unread)
            yield Evidence(header["kind"], arrays, PINS in header["problem"], rest if unread else list(rest))
    except EOFError:
        raise CertificateError("the certificate is truncated", MEND) from None
    except (gzip.BadGzipFile, zlib.error):
        raise CertificateError("this is not a balsep certificate, or it is damaged", MEND) from None
    except OSError as error:
        raise CertificateError(f"cannot read the certificate: {error.strerror}", "Check the path") from None


def certified_limit(path: str | os.PathLike[str]) -> int | None:
    """The `max_side` that a certificate is for. None if it is damaged, or is a pipe, which is read once."""
    if os.path.isfile(path):
        with suppress(CertificateError, EOFError, OSError, zlib.error), gzip.open(path) as stream:
            subject = _read_header(stream).get("problem")
            if isinstance(subject, dict) and type(limit := subject.get("max_side")) is int:
                return limit
    return None


def _contents(subject: dict[str, int | str], evidence: Evidence) -> Iterator[bytes]:
    arrays = sorted(evidence.arrays.items())
    header = {
        "version": _least_version(subject, evidence),
        "kind": evidence.kind,
        "problem": subject,
        "arrays": [{"name": name, "dtype": array.dtype.name, "shape": array.shape} for name, array in arrays],
    }
    yield SIGNATURE + json.dumps(header).encode() + b"\n"
    for _, array in arrays:
        raw = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1).view(np.uint8)
        for start in range(0, len(raw), CHUNK_BYTES):
            yield raw[start : start + CHUNK_BYTES].tobytes()


def _least_version(subject: dict[str, int | str], evidence: Evidence) -> int:
    """So that an older balsep reads what it is able to check."""
    if any(name.endswith("skeletons") for name in evidence.arrays):
        return 6
    return 5 if PARTS in subject else 4 if "swept" in evidence.arrays else 3


def _subject(problem: Problem, pins: Labels | None, parts: int | None) -> dict[str, int | str]:
    def digest(dtype: str, *arrays: NDArray[Any]) -> str:
        sha256 = hashlib.sha256()
        for array in arrays:
            sha256.update(np.ascontiguousarray(array, dtype).data)
        return sha256.hexdigest()

    return {
        "vertices": problem.n,
        "edges": len(problem.indices) // 2,
        "graph_sha256": digest("<i4", problem.indptr, problem.indices),
        "costs_sha256": digest("<i8", problem.costs),
        "sizes_sha256": digest("<i8", problem.sizes),
        "max_side": int(problem.max_side),
        **({} if pins is None else {PINS: digest("<i1", pins)}),
        **({} if parts is None else {PARTS: parts}),
    }


def _read_header(stream: gzip.GzipFile) -> dict[str, Any]:
    if stream.read(len(SIGNATURE)) != SIGNATURE:
        raise CertificateError("this is not a balsep certificate", MEND)
    try:
        header = json.loads(stream.readline(MAX_HEADER_BYTES))
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or type(header.get("version")) is not int:
        raise CertificateError("the certificate's header is damaged", MEND)
    if not 1 <= header["version"] <= VERSION:
        cause = f"the certificate has format version {header['version']}; this balsep reads 1 to {VERSION}"
        raise CertificateError(cause, "Upgrade balsep")
    if header.get("kind") not in KINDS:
        raise CertificateError("the certificate holds an unknown kind of evidence", MEND)
    return header


def _match_subject(claimed: object, subject: dict[str, int | str]) -> None:
    if not isinstance(claimed, dict) or claimed.keys() - {PINS, PARTS} != MISMATCHES.keys():
        raise CertificateError("the certificate does not say what it is for", MEND)
    if (parts := claimed.get(PARTS)) != subject.get(PARTS):
        cause = f"the certificate is for {_problem_name(parts)}, not {_problem_name(subject.get(PARTS))}"
        raise CertificateError(cause, _SAME_OPTIONS)
    for key in MISMATCHES:
        if claimed[key] != (actual := subject[key]):
            numbers = f" ({key} {claimed[key]}, not {actual})" if type(claimed[key]) is int else ""
            cause = Message("the certificate is for {}{}", MISMATCHES[key], numbers)
            raise (OtherLimitError if key == "max_side" else CertificateError)(cause, _SAME_OPTIONS)
    # A bound without pins holds with any.
    if PINS in claimed and claimed[PINS] != subject.get(PINS):
        other = "other pins" if PINS in subject else "a solve with pins"
        mend = Message("Give {} as in the solve that wrote it", Option("pin"))
        raise CertificateError(f"the certificate is for {other}", mend)


def _problem_name(parts: object) -> str:
    if type(parts) is not int:
        return "two sides" if parts is None else "an unknown problem"
    return f"{parts:,} parts" if parts else "a limit on the components"


def _layout(entries: object, problem: Problem) -> tuple[list[tuple[str, np.dtype[Any], list[int]]], int]:
    """The arrays to read at once, and how many words of a long branching tree come after them."""

    def well_formed(entry: object) -> bool:
        return (
            isinstance(entry, dict)
            and isinstance(entry.get("name"), str)
            and entry.get("dtype") in DTYPES
            and isinstance(shape := entry.get("shape"), list)
            and len(shape) <= 2
            and all(type(length) is int and length >= 0 for length in shape)
        )

    if not isinstance(entries, list) or not all(map(well_formed, entries)):
        raise CertificateError("the certificate's list of arrays is damaged", MEND)
    layout = [(entry["name"], np.dtype(entry["dtype"]), entry["shape"]) for entry in entries]
    if len({name for name, _, _ in layout}) < len(layout):
        raise CertificateError("the certificate names an array twice", MEND)
    limits, unread = max_entries(problem), 0
    for name, _, shape in layout:
        if (most := limits.get(name.rpartition("/")[2])) is None:
            raise CertificateError("the certificate holds an unknown array", MEND)
        # An empty dimension counts as 1, so that it cannot hide an absurd one beside it.
        if math.prod(max(1, k) for k in shape) > most:
            raise CertificateError(f"the certificate is too large: an array has over {most:,} entries", MEND)
    if layout and layout[-1][:2] == ("tree", np.int64) and len(shape := layout[-1][2]) == 1:
        unread = max(shape[0] - CHUNK_BYTES // 8, 0)
        shape[0] -= unread
    limit = max_evidence_bytes(problem)
    if sum(dtype.itemsize * math.prod(shape) for _, dtype, shape in layout) > limit:
        raise CertificateError(f"the certificate is too large: the limit here is {limit:,} bytes", MEND)
    return layout, unread


def _last_words(stream: gzip.GzipFile, count: int) -> Iterator[NDArray[Any]]:
    for start in range(0, count, CHUNK_BYTES // 8):
        yield _read_array(stream, np.dtype(np.int64), [min(count - start, CHUNK_BYTES // 8)])
    if stream.read(1):  # Reading to the end also makes gzip test its checksum.
        raise CertificateError("the certificate has data after its last array", MEND)


def _read_array(stream: gzip.GzipFile, dtype: np.dtype[Any], shape: list[int]) -> NDArray[Any]:
    """Memory grows with the bytes that really arrive, never on the header's word."""
    data, wanted = bytearray(), dtype.itemsize * math.prod(shape)
    while len(data) < wanted:
        chunk = stream.read(min(CHUNK_BYTES, wanted - len(data)))
        if not chunk:
            raise EOFError
        data += chunk
    return np.frombuffer(data, dtype.newbyteorder("<")).astype(dtype, copy=False).reshape(shape)
