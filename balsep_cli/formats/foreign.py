"""Known formats that are not read. Each is refused by name, so that none is taken for an edge list."""

import re

from balsep_cli.errors import InputError, NotAGraphError

EXPORT = "Export the graph as GraphML or as an edge list."
_AS_CSV = "Export the table as CSV."
_UNPACK = "Unpack it first."
_BINARY_GRAPHS = {
    rb"\x28\xb5\x2f\xfd": ("compressed with zstd", "Pipe it in through zstdcat."),
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07|\x04\x22\x4d\x18|\x1f\x9d": (
        "packed by 7-Zip, RAR, lz4 or compress",
        _UNPACK,
    ),
    rb"MATLAB 7\.3": ("a MATLAB 7.3 file, which is HDF5", "Save it again with save -v7."),
    rb"\x93NUMPY": (
        "a NumPy array",
        "Save a sparse matrix with scipy.sparse.save_npz, or text with numpy.savetxt.",
    ),
    rb"\xe2\x9b\xbe gt": ("in graph-tool's binary format", EXPORT),
}
_OTHER_BINARIES = {
    rb"\xd0\xcf\x11\xe0": ("an Office document", "Export the sheet as CSV."),
    rb"\x89HDF\r\n": ("HDF5", EXPORT),
    rb"PAR1\x15|ARROW1\0": ("a Parquet or Arrow table", _AS_CSV),
    rb"SQLite format 3\0": ("an SQLite database", _AS_CSV),
    rb"RD[AX][23]\n|X\n\0\0\0[\x02\x03]": ("R data", _AS_CSV),
    rb"\x80[\x02-\x05]": ("a Python pickle, which could run code and is never loaded", EXPORT),
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff|GIF8[79]a": ("a PDF document or a picture", "Give a graph file."),
}
_COMMENTS = rb"(?:\s*+(?:[#%]|//).*\n)*+\s*"
_TEXTS = {
    "JSON": rb"""\s*(\{\s*"[^"\n]*"\s*:|\[\s*(\{\s*"|\[\s*["\d]))""",
    "Graphviz DOT": _COMMENTS + rb"(?s:/\*.*?\*/\s*)?(?i:(strict\s+)?(di)?graph)\b[^\n{,;]*\s*\{(?!['}])",
    "UCINET DL": rb"\s*(?i:dl[\s,]+(n[rcm]?|format)\s*(=|\s\d+[\s,]+(format|data|labels|n[rcm])))",
    "GDF": rb"\s*(?i:nodedef)>",
    "Netdraw VNA": rb"\s*\*(?i:node|tie) (?i:data|properties)",
    "Tulip TLP": rb"\s*\(tlp\s",
    "LEDA": _COMMENTS + rb"LEDA\.GRAPH",
    "LEMON LGF": _COMMENTS + rb"@nodes\s",
    "a PBBS or Ligra graph": rb"\s*(Weighted)?(AdjacencyGraph|EdgeArray)\s",
    "graph6 or sparse6": rb">>(di)?(graph|sparse)6<<",
    "a Gmsh, VTK, PLY, OFF or Medit mesh": rb"\s*(\$MeshFormat|# vtk DataFile|ply\nformat |OFF\n|MeshVersion)",
    "a TSPLIB instance": rb"\s*NAME ?:.*\n(.*\n){0,5}?TYPE ?:",
    "a SteinLib instance": rb"\s*((?i:33D32945) |SECTION (?i:graph|comment)\n)",
    "gSpan": rb"\s*t # \d+.*\nv \d",
    "RDF": _COMMENTS + rb"(@prefix\s|<\S+> <\S+> \S.* \.\n)",
    "YAML": rb"%YAML |---\n[\w-]+:|(nodes|edges|graph):\n *- ",
    "a pointer to a file in Git LFS": rb"version https://git-lfs",
}
_LGL_BYTES = 2**16
_BY_SUFFIX = {
    suffix: name
    for name, suffixes in {
        "graph6 or sparse6": ".g6 .s6 .d6",
        "an hMETIS hypergraph": ".hgr",
        "Trivial Graph Format": ".tgf",
        "UCINET DL": ".dl",
        "LGL": ".lgl",
        "Graphviz DOT": ".dot .gv",
        "a mesh": ".msh .mesh .ele .obj .stl",
        "a SAT formula": ".cnf",
    }.items()
    for suffix in suffixes.split()
}


def refuse_binary(start: bytes) -> None:
    for known, error in (_BINARY_GRAPHS, InputError), (_OTHER_BINARIES, NotAGraphError):
        for magic, (kind, mend) in known.items():
            if re.match(magic, start):
                raise error(f"the file is {kind}", mend)


def refuse_text(head: bytes, suffix: str) -> None:
    found = next((name for name, start in _TEXTS.items() if re.match(start, head)), _BY_SUFFIX.get(suffix))
    if found:
        raise unsupported(found)
    if _lists_like_lgl(head):
        raise unsupported("LGL")


def _lists_like_lgl(head: bytes) -> bool:
    """Under a comment `# name`, LGL lists that vertex's neighbours, one a line, with or without a weight."""
    start = head[:_LGL_BYTES]
    if not re.match(rb"(# \S+\n(\w\S*( [\d.e+-]+)?\n)*+){3}", start):
        return False
    owners = re.findall(rb"^# (\S+)$", start, re.MULTILINE)
    listed = set(re.findall(rb"^\w\S*", start, re.MULTILINE))
    return len(listed.intersection(owners)) > 1 and len(re.findall(rb"^# \S+\n\w", start, re.MULTILINE)) > 1


def unsupported(name: str) -> InputError:
    return InputError(f"the file looks like {name}, which is not supported", EXPORT)
