"""Tells a file's format from its name or, failing that, from its first lines."""

import os
import re

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats.build import row_of_each
from balsep_cli.formats.graphs import metis
from balsep_cli.formats.graphs.matrix_market import BANNER
from balsep_cli.formats.text.compression import MODULES
from balsep_cli.formats.text.rows import WORD, Dialect, Rows, read_rows
from balsep_cli.formats.text.source import PathLike, Source
from balsep_cli.formats.vertices.weights import WeightChoice

_FORMAT_BY_SUFFIX = {
    suffix: name
    for name, suffixes in {
        "metis": ".metis .graph .mgraph .chaco",
        "edgelist": ".edgelist .edges .el .csv .tsv .ncol",
        "graphml": ".graphml .graphmlz",
        "mtx": ".mtx .mm",
        "dimacs": ".dimacs .gr .col .clq",
        "gml": ".gml",
        "pajek": ".net .pajek .paj",
    }.items()
    for suffix in suffixes.split()
}
GRAPH_SUFFIXES = frozenset([*_FORMAT_BY_SUFFIX, ".txt"])

_SIGNATURES = {
    "graphml": rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|html)[\s>])",
    "mtx": BANNER.pattern,
    "dimacs": rb"(\s*+[c#%].*\n)*+\s*p[ \t]+([a-z]{2,}[ \t]+\d+|edges?|col)[ \t]+\d+\s",
    "gml": rb"(\s*+(#|Creator\b|Version\b).*\n)*+\s*graph\s*\[\s",
    "pajek": rb"(\s*+%.*\n)*+\s*\*(vertices|network)\s",
}
_UNSUPPORTED = {
    "JSON": rb"""\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*"|\[\s*["\d]))""",
    "Graphviz DOT": rb"\s*(strict\s+)?(di)?graph\b[^\n{]*\{\s",
}
# METIS lines list each other. Chance makes a few pairs in a tiny edge list, but not this many.
_CONVINCING_ARCS = 20
_MUTUAL_SHARE = 0.8
_ASK = "Say which with --format metis or --format edgelist."


def split_name(path: PathLike) -> tuple[str, str]:
    """The file's stem and its lower-case suffix, leaving aside a suffix for compression."""
    stem, suffix = os.path.splitext(os.path.basename(path))
    if suffix.lower() in MODULES:
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()


def format_of(path: PathLike) -> str | None:
    """The format that the name stands for, if any."""
    return _FORMAT_BY_SUFFIX.get(split_name(path)[1])


def choose_format(path: PathLike, source: Source) -> str:
    named = format_of(path)
    signed = next((name for name, start in _SIGNATURES.items() if re.match(start, source.head, re.I)), None)
    if named == "edgelist" and signed:
        # Nearly any text reads as an edge list, so no later error would catch this.
        cause = f"the name says edgelist, but the content looks like {signed}"
        raise InputError(cause, f"Say which with --format {signed} or --format edgelist.")
    if named in (None, "edgelist") and not signed:
        for kind, start in _UNSUPPORTED.items():
            if re.match(start, source.head):
                mend = "Export the graph as GraphML or an edge list; if it is one, pass --format edgelist."
                raise InputError(f"the file looks like {kind}, which is not supported", mend, line=1)
    return named or signed or ("metis" if _is_metis(source) else "edgelist")


def _is_metis(source: Source) -> bool:
    """Both formats can be plain lines of numbers. Raises InputError where neither is clearly right."""
    blocks = list(read_rows(source.sample(), Dialect()))
    if any((rows.numbers[:-1] == WORD).any() for rows in blocks):
        return False
    widths = np.concatenate([[], *(rows.widths[rows.widths > 0] for rows in blocks)])
    if not len(widths):
        return False
    uniform = widths.min() == widths.max()
    ragged = len(set(widths[widths > 1].tolist())) > 2
    try:
        header, body = metis.read_header(source.sample())
        lines = metis.read_body(header, body, None)
    except InputError as error:
        if ragged or (not uniform and _lists_itself(blocks)):
            cause = f"the lines are not like an edge list's, and as METIS {error.cause}"
            raise InputError(cause, _ASK, line=error.line) from None
        return False
    indptr, heads = lines.take_rows()
    inner, mutual = _mutual_arcs(row_of_each(indptr), heads, lines.count)
    symmetric = mutual >= _MUTUAL_SHARE * inner
    if symmetric and mutual >= _CONVINCING_ARCS:
        return True
    if source.head_is_all and mutual == inner and _reads_as_metis(source):
        if uniform and len(widths) > 1:
            raise InputError("the file is valid both as METIS and as an edge list", _ASK)
        return True
    # Left to the METIS reader, which checks every count, and whose errors mention --format.
    if ragged or (len(widths) == 1 and not source.head_is_all):
        return True
    if uniform:
        return False
    return _lists_itself(blocks) or (symmetric and (mutual >= 4 or bool(widths[1:].min() > widths[0])))


def _mutual_arcs(tails: np.ndarray, heads: np.ndarray, count: int) -> tuple[int, int]:
    """Of the arcs between the first `count` vertices: how many there are, and how many have a reverse."""
    inner = (heads < count) & (heads != tails)
    tails, heads = tails[inner].astype(np.int64), heads[inner].astype(np.int64)
    reverses = set((heads * count + tails).tolist())
    return len(tails), sum(map(reverses.__contains__, (tails * count + heads).tolist()))


def _lists_itself(blocks: list[Rows]) -> bool:
    """Whether the lines after the first name each other by number, as those of a damaged METIS file do."""
    rows = blocks[0][int((blocks[0].widths > 0).argmax()) + 1 :]
    heads = rows.numbers[rows.all_fields()] - 1
    tails = np.repeat(np.arange(len(rows)), rows.widths)
    inner, mutual = _mutual_arcs(tails[heads >= 0], heads[heads >= 0], len(rows))
    return mutual >= max(2 if (rows.widths == 1).any() else 4, _MUTUAL_SHARE * inner)


def _reads_as_metis(source: Source) -> bool:
    try:
        metis.read(source.sample(), WeightChoice(wanted=False))
    except InputError:
        return False
    return True
