"""Whether a file that an answer is about to replace holds a graph."""

import io
import os
import re

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats import foreign
from balsep_cli.formats.catalog import format_of, split_name
from balsep_cli.formats.graph_files import read_stream
from balsep_cli.formats.meshes.kinds import binary_kind
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.sniff import signed_format
from balsep_cli.formats.text.compression import Decompressed
from balsep_cli.formats.text.source import as_text, container_of, open_bytes
from balsep_cli.formats.vertices.spelling import id_texts, spelled
from balsep_cli.graph import Graph

_OWN_SUFFIXES = ".part", ".sep", ".order", ".iperm", ".perm"
_OTHER_OUTPUTS = re.compile(rb"balsep certificate\n|s td \d|\{.schema.: |(?s:<\?xml.{0,400}<(!DOCTYPE )?svg)")
_PARTITION_LINE = re.compile(r"([^\t]+)\t[012]")
_ANY_PARTITION_LINE = re.compile(r"([^\t]+)\t(?:-1|[0-9]+)")
# A list of edges in which every second id is 0, 1 or 2 is no longer than this.
_FEW_LINES = 20


def refuse_replacing_graph(what: str, path: str, solved: Graph) -> None:
    if holds_graph(path, solved):
        cause = f"the {what} would overwrite this file, which seems to hold a graph"
        raise InputError(cause, f"Send the {what} to another file, or delete this one first.", path)


def holds_graph(path: str, solved: Graph) -> bool:
    """Judged by the file's start. An earlier answer is no graph, though it may read like an edge list."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False
    suffix = split_name(path)[1]
    try:
        with open_bytes(path) as stream:
            if container_of(stream) or binary_kind(stream.start):
                return True
            if _OTHER_OUTPUTS.match(stream.start):
                return False
            head = as_text(stream).sample().head
        if signed_format(head):
            return True
        foreign.refuse_text(head, "")
        if suffix in _OWN_SUFFIXES or _is_answer(head.decode().split("\n"), solved):
            return False
        graph = read_stream(Decompressed(io.BytesIO(head)), path, ReadOptions())
        # Any two words are an edge.
        return graph.edges > 1 or format_of(path) is not None
    except NotAGraphError:
        return False
    except InputError:
        # A graph with a fault, one that needs an option, or the start of a long one.
        return True


def _is_answer(lines: list[str], solved: Graph) -> bool:
    """A partition, a separator or an order: of any graph where that shows, and otherwise of this one."""
    lines = [line for line in lines if line]
    if all(line.isdecimal() or line == "-1" for line in lines):
        return True
    texts = id_texts(solved)
    # With many parts, any list of edges between numbers could be a partition, but for the order of its ids.
    rows = [found[1] for line in lines if (found := _ANY_PARTITION_LINE.fullmatch(line))]
    if len(lines) == len(rows) >= min(len(texts), _FEW_LINES) and rows == spelled(texts)[: len(rows)]:
        return True
    ids = set(texts)
    pairs = [found[1] for line in lines if (found := _PARTITION_LINE.fullmatch(line))]
    if len(set(pairs)) == len(lines):
        return len(lines) > _FEW_LINES or set(pairs) == ids or not set(pairs) & {"0", "1", "2"}
    return all(
        line in ids or (line.startswith('"') and line.endswith('"') and "\\" in line) for line in lines
    )
