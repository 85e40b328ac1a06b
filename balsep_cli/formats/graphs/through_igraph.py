"""What the GML and Pajek readers share: igraph parses, and its errors become ours."""

import html
import os
import re
import tempfile
import threading
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats.build import from_edges
from balsep_cli.formats.vertices.attributes import VertexAttributes
from balsep_cli.formats.vertices.weights import WeightChoice
from balsep_cli.graph import Graph

# Python's warning filters are global.
_FILTER_LOCK = threading.Lock()


def parse(blocks: Iterable[bytes], format_name: str) -> Any:
    """igraph reads only real files, so the decoded text goes through a temporary one."""
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "graph")
        with open(path, "wb") as copy:
            copy.writelines(blocks)
        # Slow to import, and the blocks may be refused without it.
        import igraph

        try:
            with _FILTER_LOCK, warnings.catch_warnings():
                # They concern drawing attributes, which play no part here.
                warnings.simplefilter("ignore")
                return getattr(igraph.Graph, f"Read_{format_name}")(path)
        except (igraph.InternalError, ValueError, NotImplementedError, OverflowError) as error:
            reason = re.sub(r"^Error at \S+ | -- [^-]*$", "", str(error)).rstrip(". ")
            line = re.search(r"line (\d+)", reason)
            raise InputError(
                f"this is not valid {format_name}: {ascii(reason)[1:-1][:200]}",
                "Correct the file, or copy it again if it is truncated.",
                line=int(line[1]) if line else None,
            ) from None


def column(parsed: Any, name: str) -> list[str]:
    """An attribute as text, with "" where a vertex lacks it. igraph holds every number as a float."""
    if name not in parsed.vs.attributes():
        return [""] * int(parsed.vcount())
    try:
        return [_text(value) for value in parsed.vs[name]]
    except UnicodeError:
        raise InputError(f"the attribute {name} is not valid text", "Save the file as UTF-8.") from None


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else repr(value).removesuffix(".0")
    return re.sub(r"&#?\w{1,12};", lambda found: _character(found[0]), value or "")


def _character(reference: str) -> str:
    # html.unescape would drop control characters.
    code = int(reference[2:-1]) if re.fullmatch("&#[0-9]+;", reference) else 0
    return chr(code) if 0 < code < 0xD800 else html.unescape(reference)


def to_graph(
    parsed: Any, labels: list[str], numbers: Sequence[str], choice: WeightChoice, notes: list[str]
) -> Graph:
    """The ids are the labels where each vertex has its own, and the file's numbers otherwise."""
    distinct = len(set(labels) - {""}) == len(labels)
    if not distinct and any(labels):
        notes.append("some labels are missing or repeated, so the ids are the vertices' numbers")
    ids = tuple(labels if distinct else numbers)
    attributes = VertexAttributes(choice)
    for name in filter(attributes.wants, parsed.vs.attributes()):
        for vertex, text in enumerate(column(parsed, name)):
            attributes.offer(name, vertex, text)
    fields = attributes.graph_fields(range(len(ids)), ids, {}, notes)
    ends = np.array(parsed.get_edgelist(), np.int32).reshape(-1, 2)
    return from_edges(len(ids), ends[:, 0], ends[:, 1], ids=ids, **fields)


def escaped(text: str) -> str:
    """For use between double quotes."""
    return re.sub('[&"\\\\\x01-\x1f]', lambda found: f"&#{ord(found[0])};", text)
