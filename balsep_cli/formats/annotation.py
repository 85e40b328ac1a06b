"""The answer as a file that other programs open: a table, a graph or a mesh with each vertex's part."""

import os
import re
from collections import Counter

from balsep_cli.arrays import AnyLabels
from balsep_cli.errors import InputError
from balsep_cli.formats.atomic import ANNOTATED
from balsep_cli.formats.catalog import split_name
from balsep_cli.formats.graphs import graphml
from balsep_cli.formats.overwriting import refuse_replacing_graph
from balsep_cli.formats.text.compression import compress_for
from balsep_cli.formats.text.source import PathLike, open_bytes
from balsep_cli.formats.vertices.spelling import guarded, id_texts
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Graph

# By this line a later run knows the file for its own, and may replace it.
_MARK = "<!-- annotated by balsep -->"
_OWN = re.compile(rb'Id,part\r?\n("|\Z)|<\?xml[^>]*>\s*' + _MARK.encode())


def check_name(path: PathLike) -> None:
    if split_name(path)[1] not in (".csv", ".graphml", ".vtu"):
        mend = "End the name in .csv, .graphml or, for a mesh, .vtu."
        raise InputError("cannot tell the annotated file's format", mend, os.fspath(path))


def check_graph(path: PathLike, graph: Graph) -> None:
    """Raises InputError now if, after the search, the file could not or must not be written."""
    suffix = split_name(path)[1]
    if os.path.isfile(path) and not _is_annotation(path):
        refuse_replacing_graph(ANNOTATED, os.fspath(path), graph)
    if suffix == ".vtu" and graph.mesh is None:
        cause = "a .vtu file needs a mesh with points and cells, and the input has none"
        raise InputError(cause, "End the name in .csv or .graphml.", os.fspath(path))
    if graph.ids is None or suffix == ".vtu":
        return
    [(text, count)] = Counter(ids := id_texts(graph)).most_common(1) or [("", 0)]
    if count > 1:
        raise InputError(f"two ids are both written {quoted(text)}", "Rename one.", os.fspath(path))
    if suffix == ".graphml":
        graphml.check_ids(ids)


def _is_annotation(path: PathLike) -> bool:
    try:
        with open_bytes(path) as stream:
            return bool(_OWN.match(stream.start))
    except InputError:
        return False


def annotated_bytes(path: PathLike, graph: Graph, labels: AnyLabels) -> bytes:
    suffix = split_name(path)[1]
    if suffix == ".csv":
        rows = (
            f"{_cell(text)},{part}\n" for text, part in zip(id_texts(graph), labels.tolist(), strict=True)
        )
        return compress_for(path, "".join(["Id,part\n", *rows]).encode(errors="backslashreplace"))
    if suffix == ".vtu" and graph.mesh:
        from balsep_cli.formats.meshes import vtk_xml

        xml = vtk_xml.write(graph.mesh, labels)
    else:
        xml = graphml.write(graph, labels)
    return compress_for(path, xml.replace(b"\n", f"\n{_MARK}\n".encode(), 1))


def _cell(text: str) -> str:
    return '"' + guarded(text).replace('"', '""') + '"'
