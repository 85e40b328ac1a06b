"""Reading and writing a graph in any format."""

import importlib
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from balsep_cli.errors import InputError, Message, NotAGraphError, Option, sentences
from balsep_cli.formats.catalog import (
    FORMAT_NAMES,
    FORMATS,
    TABLE_FORMATS,
    WRITTEN_FORMATS,
    format_of,
    split_name,
)
from balsep_cli.formats.meshes.kinds import binary_kind
from balsep_cli.formats.options import ReadOptions, TableOptions
from balsep_cli.formats.sniff import choose_format
from balsep_cli.formats.text.compression import ByteBudget, Decompressed
from balsep_cli.formats.text.source import PathLike, as_text, container_of, open_bytes
from balsep_cli.formats.vertices.weights import has_weights
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph
from balsep_cli.settings import PatternName

_WITH_WEIGHTS = ("metis", "graphml", "dimacs", "gml")
_LEAVE_OUT_FORMAT = Message("Leave out {}.", Option("format"))


def read_graph(
    source: PathLike,
    format: str | None = None,
    weights: PathLike | None = None,
    weight_attr: str | int | None = None,
    unweighted: bool = False,
    table: TableOptions | None = None,
    pattern: PatternName = "sum",
) -> Graph:
    """Reads a file, a pipe or "-", plain, compressed or archived. Raises InputError if it is faulty."""
    attribute = None if weight_attr is None else str(weight_attr)
    if unweighted and (weights is not None or attribute is not None):
        cause = Message(
            "{} contradicts {} and {}", Option("unweighted", True), Option("weights"), Option("weight_attr")
        )
        raise InputError(cause, "Give only one.")
    piped = os.fspath(source) == "-"
    if piped and weights is not None and os.fspath(weights) == "-":
        raise InputError("the graph and its weights cannot both be standard input", "Put one in a file.")
    if format is not None and format not in FORMATS:
        raise InputError(f"the format {format!r} is unknown", f"Use one of {', '.join(FORMAT_NAMES)}.")
    own_weights = not unweighted and weights is None
    options = ReadOptions(
        format, own_weights, attribute if own_weights else None, table or TableOptions(), pattern
    )
    with open_bytes(source) as stream:
        graph = read_stream(stream, os.fspath(source), options)
    graph = replace(graph, name="stdin" if piped else split_name(source)[0])
    if weights is None:
        return graph
    from balsep_cli.formats.vertices.side_files import with_weight_file  # Late, for the start-up time.

    return with_weight_file(graph, weights, attribute)


def read_stream(stream: Decompressed, name: str, options: ReadOptions, in_archive: bool = False) -> Graph:
    container = container_of(stream)
    mesh_kind = None if container else binary_kind(stream.start)
    if not container and not mesh_kind:
        return _read_text(stream, name, options)
    # What is unpacked from here on is measured against the same file.
    budget = stream.budget if in_archive else ByteBudget(stream.budget.stored)
    data = b"" if container == "tar" else b"".join(stream.chunks())
    if mesh_kind:
        return _read_binary("mesh", options, data, mesh_kind, budget)
    if container == "mat":
        return _read_binary("mat", options, data, budget, options.pattern)
    if container == "parquet":
        return _read_sheet(data, options, budget, is_workbook=False)

    from balsep_cli.formats.archived import only_graph
    from balsep_cli.formats.text import archives

    with archives.archive_errors():
        zipped = archives.open_zip(data) if container == "zip" else None
        if zipped and zipped.namelist() and all(entry.endswith(".npy") for entry in zipped.namelist()):
            return _read_binary("npz", options, zipped, budget, options.pattern)
        if zipped and archives.is_workbook(zipped):
            budget.spend(sum(entry.file_size for entry in zipped.infolist()))
            return _read_sheet(data, options, budget, is_workbook=True)
        if in_archive:
            raise InputError("this is another archive", "Unpack the outer one first.")
        members = archives.zip_members(zipped, budget) if zipped else archives.tar_members(stream, budget)
        return only_graph(members, lambda member, path: read_stream(member, path, options, in_archive=True))


def _read_binary(format: str, options: ReadOptions, *content: object) -> Graph:
    if options.format not in (None, format):
        raise InputError(f"the file is {FORMATS[format].title}, not {options.format}", _LEAVE_OUT_FORMAT)
    _refuse_idle_options(format, options)
    graph: Graph = _module(format).read(*content)
    return replace(graph, format=format)


def _read_sheet(data: bytes, options: ReadOptions, budget: ByteBudget, is_workbook: bool) -> Graph:
    from balsep_cli.formats import sheets

    def read_csv(text: bytes, table: TableOptions) -> Graph:
        return _read_text(Decompressed(io.BytesIO(text)), "sheet.csv", replace(options, table=table))

    if options.format not in (None, *TABLE_FORMATS):
        raise InputError(f"the file is a table, not {options.format}", _LEAVE_OUT_FORMAT)
    return (sheets.read_workbook if is_workbook else sheets.read_parquet)(
        data, budget, options.table, read_csv
    )


def _read_text(stream: Decompressed, name: str, options: ReadOptions) -> Graph:
    text = as_text(stream)
    if text.head_is_all and not text.head.strip():
        raise NotAGraphError("the file is empty", "Check the command or the export that made it.")
    format = options.format or choose_format(name, text, options.table)
    if format in ("npz", "mat"):
        raise InputError(f"the file is not {FORMATS[format].title}", _LEAVE_OUT_FORMAT)
    _refuse_idle_options(format, options)
    guessed = not options.format and format_of(name) != format
    if format == "mesh":
        graph: Graph = _module(format).read_text(text, split_name(name)[1], guessed)
    else:
        with _other_readings_named(format, guessed):
            graph = _module(format).read(text, options)
    return replace(graph, format=graph.format or format, warnings=(*text.warnings, *graph.warnings))


@contextmanager
def _other_readings_named(format: str, guessed: bool) -> Iterator[None]:
    """Of the formats that are guessed from the content, only METIS has no signature."""
    try:
        yield
    except InputError as error:
        if format != "metis" or not guessed:
            raise
        others = Message(
            "(The content looked like METIS; for lists of neighbours pass {}, and for an edge list {}.)",
            Option("format", "adjlist"),
            Option("format", "edgelist"),
        )
        raise InputError(error.cause, sentences(error.mend, others), line=error.line) from None


def _refuse_idle_options(format: str, options: ReadOptions) -> None:
    title, taken = FORMATS[format].title, FORMATS[format].options
    if options.weight_attr is not None and "weight_attr" not in taken:
        mend = Message(
            "Leave out {}, or give the weights in a file with {}.", Option("weight_attr"), Option("weights")
        )
        raise InputError(f"{title} has no vertex attribute {quoted(options.weight_attr)}", mend)
    if options.pattern != "sum" and "pattern" not in taken:
        cause = Message(
            "{} needs a matrix, and this seems to be {}", Option("pattern", options.pattern), title
        )
        mend = Message(
            "Give a MatrixMarket, Harwell-Boeing, MATLAB or SciPy file. For a table of all values, add {}.",
            Option("format", "matrix"),
        )
        raise InputError(cause, mend)
    if idle := [name for name in options.table.stated() if name not in taken]:
        mend = Message("Leave that option out, or name another {}.", Option("format"))
        raise InputError(f"{title} has no {idle[0]} to state", mend)


def graph_bytes(graph: Graph, format: str) -> bytes:
    """The graph as a file. Numbered formats leave out its ids, and some leave out coordinates."""
    if format not in WRITTEN_FORMATS:
        raise InputError(
            f"the format {format!r} cannot be written", f"Use one of {', '.join(WRITTEN_FORMATS)}."
        )
    if has_weights(graph) and format not in _WITH_WEIGHTS:
        raise InputError(
            f"the {format} format has no vertex weights", f"Use one of {', '.join(_WITH_WEIGHTS)}."
        )
    return bytes(_module(format).write(graph))


def _module(format: str) -> Any:
    module = "meshes.reading" if format == "mesh" else f"graphs.{FORMATS[format].module}"
    return importlib.import_module(f"balsep_cli.formats.{module}")
