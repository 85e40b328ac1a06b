"""The formats, with their extensions and the options that they take."""

import os
from typing import NamedTuple

from balsep_cli.formats.text.compression import MODULES
from balsep_cli.formats.text.source import PathLike


class Format(NamedTuple):
    """`module` is in graphs/, and is imported on first use to keep start-up short. Meshes have meshes/."""

    module: str
    title: str
    suffixes: str = ""
    options: tuple[str, ...] = ()


_TABLE = "header", "delimiter"
FORMATS = {
    "metis": Format("metis", "a METIS file", ".metis .graph .mgraph .chaco", ("weight_attr",)),
    "edgelist": Format(
        "edgelist", "an edge list", ".edgelist .edges .el .csv .tsv .ncol", ("columns", *_TABLE)
    ),
    "graphml": Format("graphml", "a GraphML file", ".graphml .graphmlz", ("weight_attr",)),
    "mtx": Format("matrix_market", "a MatrixMarket file", ".mtx .mm", ("pattern",)),
    "dimacs": Format("dimacs", "a DIMACS file", ".dimacs .gr .col .clq"),
    "gml": Format("gml", "a GML file", ".gml", ("weight_attr",)),
    "pajek": Format("pajek", "a Pajek file", ".net .pajek .paj", ("weight_attr",)),
    "adjlist": Format("adjlist", "an adjacency list", ".adjlist", _TABLE),
    "matrix": Format("dense", "a dense matrix", "", ("pattern", *_TABLE)),
    "sif": Format("sif", "a SIF file", ".sif", _TABLE),
    "gexf": Format("gexf", "a GEXF file", ".gexf", ("weight_attr",)),
    "scotch": Format("scotch", "a Scotch file", ".grf"),
    "hb": Format(
        "harwell_boeing",
        "a Harwell-Boeing file",
        ".hb .rb .rua .rsa .rza .pua .psa .iua .isa .cua .csa .cha",
        ("pattern",),
    ),
    "npz": Format("npz", "a SciPy matrix", ".npz", ("pattern",)),
    "mat": Format("matlab", "a MATLAB file", ".mat", ("pattern",)),
    "json": Format("node_link", "a JSON file", ".json", ("weight_attr",)),
    "mesh": Format("", "a mesh", ".mesh .meshb .msh .vtk .vtu .vtp .obj .off .ply"),
    "elements": Format("elements", "a table of elements", "", ("columns", *_TABLE)),
}
FORMAT_NAMES = tuple(FORMATS)
WRITTEN_FORMATS = FORMAT_NAMES[:7]
TABLE_FORMATS = tuple(name for name, format in FORMATS.items() if "delimiter" in format.options)

_FORMAT_BY_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes.split()}
# Files with these extensions often hold something other than a graph.
GENERAL_SUFFIXES = frozenset(
    [
        ".txt",
        ".csv",
        ".tsv",
        ".rb",
        ".npz",
        ".mat",
        ".json",
        ".obj",
        ".parquet",
        ".xlsx",
        ".zip",
        ".tar",
        ".tgz",
    ]
)
GRAPH_SUFFIXES = frozenset([*_FORMAT_BY_SUFFIX, *GENERAL_SUFFIXES])
# For the outputs that are named after their graph.
OUTPUT_SUFFIXES = {
    "partition": ".part",
    "separator": ".sep",
    "certificate": ".cert",
    "order": ".order",
    "iperm": ".iperm",
    "perm": ".perm",
    "tree": ".tree",
    "td": ".td",
}
# Notes that come with a collection, under an extension that graphs use too.
_NOTES = {"readme", "license", "licence", "notice"}


def split_name(path: PathLike) -> tuple[str, str]:
    """The file's stem and its lower-case suffix, leaving aside a suffix for compression."""
    stem, suffix = os.path.splitext(os.path.basename(path))
    if suffix.lower() in MODULES:
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()


def format_of(path: PathLike) -> str | None:
    """The format that the name stands for, if any."""
    return _FORMAT_BY_SUFFIX.get(split_name(path)[1])


def is_note(path: PathLike) -> bool:
    """Whether the file is hidden, or is a README or a licence."""
    return os.path.basename(path).startswith(".") or split_name(path)[0].lower() in _NOTES
