"""GraphML. Nested graphs are flattened, and ports stand for their nodes."""

import re
from itertools import combinations
from typing import Any

from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs
from balsep_cli.formats.graphs.xml_graph import XmlGraph
from balsep_cli.formats.options import ReadOptions
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.attributes import written_attributes
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph


def read(source: Source, options: ReadOptions) -> Graph:
    return _GraphmlGraph(options).read(source)


class _GraphmlGraph(XmlGraph):
    format_title, roots = "GraphML", ("graphml", "graph")

    def __init__(self, options: ReadOptions) -> None:
        super().__init__(options)
        self.key_names: dict[str, str | None] = {}  # None for a key that is not for nodes
        self.opaque_depth = 0  # of the open element whose content is not graph structure
        self.clique_pairs = 0

    def enter(self, tag: str, given: dict[str, str]) -> Any:
        """The element's vertex, key name or members."""
        if self.opaque_depth:
            if tag == "Geometry" and (node := self.open[self.opaque_depth - 2])[0] == "node":
                # yEd places a node inside its graphics.
                for axis in "xy":
                    self.attributes.offer(axis, node[1], given.get(axis), self.line)
            return None
        owner: Any
        parent, owner = self.open[-1] if self.open else ("", None)
        if tag == "edge":
            self.ends.extend((self.vertex(tag, given, "source"), self.vertex(tag, given, "target")))
        elif tag == "node":
            return self.declare(given)
        elif tag in ("data", "default", "desc"):
            self.opaque_depth = len(self.open) + 1
            name = None
            if (tag, parent) == ("data", "node"):
                name = self.key_names.get(key := given.get("key", ""), key)
            elif (tag, parent) == ("default", "key"):
                name = owner
            if name is not None and self.attributes.wants(name):
                self.parser.CharacterDataHandler = self.text.append
                return name
        elif tag == "key":
            key = given.get("id", "")
            if given.get("for", "all") in ("node", "all"):
                self.key_names[key] = given.get("attr.name", key)
                return self.key_names[key]
            self.key_names.setdefault(key, None)
        elif tag == "graph" and parent in ("graphml", ""):
            self.graphs += 1
            if self.graphs > 1:
                self.notes[tag] += 1
                self.opaque_depth = len(self.open) + 1
        elif tag == "endpoint" and parent == "hyperedge":
            owner.append(self.vertex(tag, given, "node"))
        elif tag in ("hyperedge", "locator"):
            self.notes[tag] += 1
            return []
        return None

    def end(self, name: str) -> None:
        tag, value = self.open.pop()
        if len(self.open) < self.opaque_depth:
            self.opaque_depth = 0
            if value is not None:
                self.parser.CharacterDataHandler = None
                vertex = self.open[-1][1] if tag == "data" else None
                self.attributes.offer(value, vertex, "".join(self.text), self.line)
                self.text.clear()
        elif tag == "hyperedge" and value:
            self.clique_pairs += len(value) * (len(value) - 1) // 2
            if self.clique_pairs > limits.MAX_HYPEREDGE_PAIRS:
                cause = f"the hyperedges join more than the limit of {limits.MAX_HYPEREDGE_PAIRS:,} pairs"
                raise InputError(cause, "Replace them by ordinary edges.", line=self.line)
            self.ends.extend(vertex for pair in combinations(value, 2) for vertex in pair)


def write(graph: Graph, labels: Labels | None = None) -> bytes:
    """`labels` become the attribute `part`."""
    check_ids(texts := id_texts(graph))
    ids = [re.sub('[&<>"\t\n\r]', lambda found: f"&#{ord(found[0])};", text) for text in texts]
    columns = written_attributes(graph)
    types = dict.fromkeys(columns, "double")
    if labels is not None:
        columns["part"], types["part"] = list(map(str, labels.tolist())), "int"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f'<key id="{name}" for="node" attr.name="{name}" attr.type="{types[name]}"/>' for name in columns),
        '<graph edgedefault="undirected">',
    ]
    for vertex, text in enumerate(ids):
        data = "".join(f'<data key="{name}">{column[vertex]}</data>' for name, column in columns.items())
        lines.append(f'<node id="{text}">{data}</node>' if data else f'<node id="{text}"/>')
    lines += [f'<edge source="{ids[u]}" target="{ids[v]}"/>' for u, v in edge_pairs(graph).tolist()]
    return "\n".join([*lines, "</graph>", "</graphml>", ""]).encode()


def check_ids(texts: list[str]) -> None:
    if text := next(
        filter(re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]").search, texts), None
    ):
        raise InputError(f"XML cannot hold the id {quoted(text)}", "Write another format.")
