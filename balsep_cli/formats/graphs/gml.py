"""GML: nested lists of keys and values. igraph's parser takes no string as an id, and rounds long numbers."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.errors import InputError
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.formats.graphs.labels import choose_ids, escaped, unescaped
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.attributes import VertexAttributes, written_attributes
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.wording import MEND, quoted
from balsep_cli.graph import Graph

_GAP = r"\s*+(?:#.*+\s*+)*+"
_VALUE = r'(?:"[^"]*+"|[^\s\[\]"#]++)'
_KEY = r"[^\W\d][\w.-]*+"
_MORE_PAIRS = rf"(?:(?!source\b|target\b){_KEY}\s*+{_VALUE}\s*+)*+"
_PLAIN_EDGE = rf"edge\s*+\[\s*+{_MORE_PAIRS}source\s++({_VALUE})\s++target\s++({_VALUE})\s*+{_MORE_PAIRS}\]"
# An edge with no inner list is taken whole, for speed. The last choice is a fault, or the end of the text.
_ITEM = re.compile(rf"{_GAP}(?:{_PLAIN_EDGE}|({_KEY}){_GAP}({_VALUE}|\[)|(\]|\S+|\Z))")
_WHOLE = re.compile(r"([+-]?\d{1,100})(?:\.0*)?", re.ASCII)

# A node's or an edge's values by their keys, as they are written.
Values = dict[str, str]


def read(source: Source, options: ReadOptions) -> Graph:
    document = _GmlText(b"".join(block for _, block in source.blocks()).decode())
    nodes, ends = document.first_graph(source.warnings)
    numbers = _texts(nodes, "id")
    vertices = document.vertices(ends, numbers)
    labels = _texts(nodes, "label")
    # A node with no id can have no edges.
    numbers = [text or f"node {vertex + 1}" for vertex, text in enumerate(numbers)]
    ids = choose_ids(labels if any(labels) else _texts(nodes, "name"), tuple(numbers), source.warnings)
    attributes = VertexAttributes(options)
    for name in filter(attributes.wants, sorted(set().union(*nodes))):
        for vertex, text in enumerate(_texts(nodes, name)):
            attributes.offer(name, vertex, text)
    fields = attributes.graph_fields(range(len(ids)), ids, {}, source.warnings)
    return from_edges(len(ids), vertices[::2], vertices[1::2], ids=ids, **fields)


def _texts(nodes: list[Values], key: str) -> list[str]:
    return [_text(node.get(key, "")) for node in nodes]


def _text(value: str) -> str:
    """A string's content, or a number. 7, 007 and 7.0 are one number."""
    if value.startswith('"'):
        return unescaped(value[1:-1])
    if value.isdigit() and not value.startswith("0"):
        return value
    return str(int(whole[1])) if (whole := _WHOLE.fullmatch(value)) else value


class _GmlText:
    def __init__(self, text: str) -> None:
        self._text = text

    def first_graph(self, warnings: list[str]) -> tuple[list[Values], list[str]]:
        """Its nodes, and both ends of each edge as they are written."""
        nodes: list[Values] = []
        ends: list[str] = []
        path: list[str] = []  # the keys of the open lists
        record: Values = {}
        graphs, in_graph = 0, False
        for item in _ITEM.finditer(self._text):
            source, target, key, value, other = item.groups()
            if source:
                if in_graph and len(path) == 1:
                    ends += source, target
            elif value == "[":
                if not path:
                    graphs += key == "graph"
                    in_graph = key == "graph" and graphs == 1
                elif len(path) == 1:
                    record = {}
                path.append(key)
            elif key:
                if len(path) == 2:
                    if key in record and key in ("id", "source", "target") and path[1] in ("node", "edge"):
                        raise self._error(f"this {path[1]} has a second {key}", item.end())
                    record[key] = value
            elif other == "]" and path:
                key = path.pop()
                if in_graph and len(path) == 1 and key == "node":
                    nodes.append(record)
                elif in_graph and len(path) == 1 and key == "edge":
                    if "source" not in record or "target" not in record:
                        raise self._error("this edge lacks its source or its target", item.end())
                    ends += record["source"], record["target"]
            elif other or path:
                fault = f"{quoted(other)} is out of place" if other else "it stops inside a list"
                raise self._error(fault, item.end())
        if not graphs:
            raise self._error("it has no list named graph", 0)
        if graphs > 1:
            warnings.append(f"read only the first graph, and skipped {graphs - 1:,} more")
        return nodes, ends

    def vertices(self, ends: list[str], numbers: list[str]) -> Indices:
        by_id = {text: vertex for vertex, text in enumerate(numbers)}
        if twice := next((text for v, text in enumerate(numbers) if text and by_id[text] != v), None):
            raise self._error(
                f"two nodes have the id {quoted(twice)}", *islice(self._places("id", twice), 1, 2)
            )
        by_id.pop("", None)
        by_spelling = {end: by_id.get(_text(end), -1) for end in set(ends)}
        vertices = np.fromiter(map(by_spelling.__getitem__, ends), np.int32, len(ends))
        if vertices.min(initial=0) < 0:
            text = _text(ends[vertices.argmin()])
            raise self._error(
                f"no node has the id {quoted(text)}", *islice(self._places("source|target", text), 1)
            )
        return vertices

    def _places(self, keys: str, text: str) -> Iterator[int]:
        pairs = re.finditer(rf"\b(?:{keys})\s*({_VALUE})", self._text)
        return (pair.end() for pair in pairs if _text(pair[1]) == text)

    def _error(self, fault: str, place: int | None = None) -> InputError:
        line = None if place is None else self._text.count("\n", 0, min(place, len(self._text) - 1)) + 1
        return InputError(f"this is not valid GML: {fault}", MEND, line=line)


def write(graph: Graph) -> bytes:
    columns = written_attributes(graph)
    lines = ["graph [", "  directed 0"]
    for vertex, text in enumerate(id_texts(graph)):
        data = "".join(f" {name} {_real(column[vertex])}" for name, column in columns.items())
        lines.append(f'  node [ id {vertex} label "{escaped(text)}"{data} ]')
    lines += [f"  edge [ source {u} target {v} ]" for u, v in edge_pairs(graph).tolist()]
    # The format is defined over ASCII.
    return "\n".join([*lines, "]", ""]).encode("ascii", "xmlcharrefreplace")


def _real(text: str) -> str:
    """GML wants a point before an exponent."""
    return text if "." in text else text.replace("e", ".0e")
