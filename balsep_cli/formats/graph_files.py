"""Reading and writing a graph in any format."""

import importlib
import os
from dataclasses import replace
from typing import Protocol, cast

from balsep_cli.errors import InputError
from balsep_cli.formats.sniff import choose_format, format_of, split_name
from balsep_cli.formats.text.source import PathLike, Source, open_source
from balsep_cli.formats.vertices.side_files import with_weight_file
from balsep_cli.formats.vertices.weights import WeightChoice, has_weights
from balsep_cli.graph import Graph

# Imported on first use, to keep start-up short.
_MODULES = {
    "metis": "metis",
    "edgelist": "edgelist",
    "graphml": "graphml",
    "mtx": "matrix_market",
    "dimacs": "dimacs",
    "gml": "gml",
    "pajek": "pajek",
}
FORMAT_NAMES = tuple(_MODULES)
_WITH_WEIGHTS = ("metis", "graphml", "dimacs", "gml")


class _Format(Protocol):
    """What each format's module offers."""

    def read(self, source: Source, choice: WeightChoice) -> Graph: ...
    def write(self, graph: Graph) -> bytes: ...


def read_graph(
    source: PathLike,
    *,
    format: str | None = None,
    weights: PathLike | None = None,
    weight_attr: str | int | None = None,
    unweighted: bool = False,
) -> Graph:
    """Reads a file, a pipe or "-", plain or compressed. Raises InputError for anything wrong with it.

    `weights` is a file that replaces the graph's own weights. `weight_attr` names the attribute or the
    METIS column (from 1) that holds them, or a column of that file.
    """
    attribute = None if weight_attr is None else str(weight_attr)
    if unweighted and (weights is not None or attribute is not None):
        raise InputError("--unweighted contradicts --weights and --weight-attr", "Give only one.")
    piped = os.fspath(source) == "-"
    if piped and weights is not None and os.fspath(weights) == "-":
        raise InputError("the graph and its weights cannot both be standard input", "Put one in a file.")
    choice = (
        WeightChoice(wanted=False) if unweighted or weights is not None else WeightChoice(True, attribute)
    )
    with open_source(source) as text:
        if text.head_is_all and not text.head.strip():
            raise InputError("the file is empty", "Check the command or the export that made it.")
        name = format or choose_format(source, text)
        try:
            graph = _format(name).read(text, choice)
        except InputError as error:
            if name != "metis" or format or format_of(source):
                raise
            mend = f"{error.mend} (The content looked like METIS; for an edge list, pass --format edgelist.)"
            raise InputError(error.cause, mend, line=error.line) from None
    stem = "stdin" if piped else split_name(source)[0]
    graph = replace(graph, name=stem, format=name, warnings=(*text.warnings, *graph.warnings))
    return graph if weights is None else with_weight_file(graph, weights, attribute)


def graph_bytes(graph: Graph, format: str) -> bytes:
    """The graph as a file. Numbered formats leave out its ids, and some leave out coordinates."""
    module = _format(format)
    if has_weights(graph) and format not in _WITH_WEIGHTS:
        raise InputError(
            f"the {format} format has no vertex weights", f"Use one of {', '.join(_WITH_WEIGHTS)}."
        )
    return module.write(graph)


def _format(name: str) -> _Format:
    if name not in _MODULES:
        raise InputError(f"the format {name!r} is unknown", f"Use one of {', '.join(FORMAT_NAMES)}.")
    return cast(_Format, importlib.import_module(f"balsep_cli.formats.graphs.{_MODULES[name]}"))
