"""GraphML, streamed through expat. Nested graphs are flattened, and ports stand for their nodes."""

import re
from array import array
from collections import Counter
from itertools import combinations
from typing import Any
from xml.parsers import expat

import numpy as np

from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.vertices.attributes import VertexAttributes, written_attributes
from balsep_cli.formats.vertices.spelling import id_texts
from balsep_cli.formats.vertices.weights import WeightChoice
from balsep_cli.formats.wording import counted, quoted
from balsep_cli.graph import Graph

_NOTES = {
    "graph": "read only the first graph, and skipped {:,} more",
    "hyperedge": "read each hyperedge as a clique ({:,} in all)",
    "locator": "did not follow links to graphs in other files ({:,} in all)",
    "repeat": "merged nodes that are declared more than once ({:,} in all)",
}
_CUSTOM_ENTITY = re.compile(rb"&(?!(?:amp|lt|gt|quot|apos);)[A-Za-z_][\w.-]{0,60};")
_ENTITY_MEND = "Write the text out in full, and delete the DOCTYPE."


def read(source: Source, choice: WeightChoice) -> Graph:
    document = _Document(choice)
    document.parse(source)
    return document.graph(source.warnings)


class _Document:
    """Expat's handlers, and what they have collected. Vertices are numbered by first mention."""

    def __init__(self, choice: WeightChoice) -> None:
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = self.refuse_entity
        self.parser.StartDoctypeDeclHandler = self.note_doctype
        self.attributes = VertexAttributes(choice)
        self.numbers: dict[str, int] = {}
        self.declared: dict[int, int] = {}  # vertex: line, in the order of the file
        self.ends = array("i")
        self.key_names: dict[str, str | None] = {}  # None for a key that is not for nodes
        self.open: list[tuple[str, Any]] = []  # element, and its vertex, key name or members
        self.opaque_depth = 0  # of the open element whose content is not graph structure
        self.text: list[str] = []
        self.notes: Counter[str] = Counter()
        self.graphs = self.clique_pairs = self.blank_lines = 0
        self.has_doctype = False

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.blank_lines

    def parse(self, source: Source) -> None:
        fed, finished = 0, False
        try:
            for chunk in source.chunks():
                if not fed:
                    self.blank_lines += chunk.count(b"\n", 0, len(chunk) - len(chunk.lstrip()))
                    chunk = chunk.lstrip()
                self.parser.Parse(chunk, False)
                fed += len(chunk)
                # After a DOCTYPE, expat would drop an unknown entity from an id without a word.
                if self.has_doctype and (entity := _CUSTOM_ENTITY.search(chunk)):
                    raise InputError(f"the XML entity {quoted(entity[0])} is not defined", _ENTITY_MEND)
                # The index wraps at 32 bits on some platforms.
                if fed and (fed - self.parser.CurrentByteIndex) % 2**32 > limits.MAX_ITEM_BYTES:
                    cause = (
                        f"an XML tag is longer than the limit of {limits.MAX_ITEM_BYTES // limits.MIB} MiB"
                    )
                    raise InputError(cause, "Check that it is closed.", line=self.line)
            finished = True
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is malformed ({expat.ErrorString(error.code)}, column {error.offset + 1})"
            mend = "Correct it, or export the graph again. In names, write & as &amp; and < as &lt;."
            if finished:
                cause, mend = "the XML stops before its end", "The file is truncated: copy it again."
            raise InputError(cause, mend, line=error.lineno + self.blank_lines) from None

    def refuse_entity(self, name: str, *_: object) -> None:
        cause = f"the file declares the XML entity {quoted(name)}, and entities are not allowed"
        raise InputError(cause, _ENTITY_MEND, line=self.line)

    def note_doctype(self, *_: object) -> None:
        self.has_doctype = True

    def start(self, name: str, given: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if len(self.open) >= limits.MAX_XML_DEPTH:
            cause = f"the XML is nested deeper than the limit of {limits.MAX_XML_DEPTH:,}"
            raise InputError(cause, "Flatten the nested graphs.", line=self.line)
        if not self.open and tag not in ("graphml", "graph"):
            cause = f"the XML's root is {quoted(tag)}, so it is not GraphML"
            raise InputError(cause, "Export the graph as GraphML.", line=self.line)
        if not self.opaque_depth:
            self.open.append((tag, self.enter(tag, given)))
            return
        if tag == "Geometry" and (node := self.open[self.opaque_depth - 2])[0] == "node":
            # yEd places a node inside its graphics.
            for axis in "xy":
                self.attributes.offer(axis, node[1], given.get(axis), self.line)
        self.open.append((tag, None))

    def enter(self, tag: str, given: dict[str, str]) -> Any:
        owner: Any
        parent, owner = self.open[-1] if self.open else ("", None)
        if tag == "edge":
            self.ends.extend((self.vertex(tag, given, "source"), self.vertex(tag, given, "target")))
        elif tag == "node":
            vertex = self.vertex(tag, given, "id")
            self.notes["repeat"] += vertex in self.declared
            self.declared.setdefault(vertex, self.line)
            return vertex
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

    def end(self, _: str) -> None:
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

    def vertex(self, tag: str, given: dict[str, str], attribute: str) -> int:
        if attribute not in given:
            raise InputError(f"this <{tag}> has no {attribute}", "Add the attribute.", line=self.line)
        return self.numbers.setdefault(given[attribute], len(self.numbers))

    def graph(self, warnings: list[str]) -> Graph:
        """Puts the vertices in the order of their declarations."""
        if not self.graphs and not self.numbers:
            raise InputError("the file has no <graph> element", "Export the graph again.")
        warnings += [_NOTES[kind].format(count) for kind, count in self.notes.items() if count]
        names = list(self.numbers)
        undeclared = [vertex for vertex in range(len(names)) if vertex not in self.declared]
        if undeclared:
            added = counted(len(undeclared), "node")
            warnings.append(f"added {added} that only edges name, such as {quoted(names[undeclared[0]])}")
        order = [*self.declared, *undeclared]
        ids = tuple(names[vertex] for vertex in order)
        ends = np.argsort(order).astype(np.int32)[np.frombuffer(self.ends, np.intc)]
        fields = self.attributes.graph_fields(order, ids, self.declared, warnings)
        return from_edges(len(ids), ends[::2], ends[1::2], ids=ids, **fields)


def write(graph: Graph) -> bytes:
    ids = [_escaped(text) for text in id_texts(graph)]
    columns = written_attributes(graph)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f'<key id="{name}" for="node" attr.name="{name}" attr.type="double"/>' for name in columns),
        '<graph edgedefault="undirected">',
    ]
    for vertex, text in enumerate(ids):
        data = "".join(f'<data key="{name}">{column[vertex]}</data>' for name, column in columns.items())
        lines.append(f'<node id="{text}">{data}</node>' if data else f'<node id="{text}"/>')
    lines += [f'<edge source="{ids[u]}" target="{ids[v]}"/>' for u, v in edge_pairs(graph).tolist()]
    return "\n".join([*lines, "</graph>", "</graphml>", ""]).encode()


def _escaped(text: str) -> str:
    if re.search("[\0-\x08\x0b\x0c\x0e-\x1f]", text):
        raise InputError(f"XML cannot hold the id {quoted(text)}", "Write another format.")
    return re.sub('[&<>"\t\n\r]', lambda found: f"&#{ord(found[0])};", text)
