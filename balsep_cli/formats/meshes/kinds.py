"""Tells the mesh formats apart by how they start. Every file is asked, so this imports no reader."""

import re
from typing import NamedTuple


class MeshKind(NamedTuple):
    """A file of this kind holds one of the `words`, which spares compiling `signature` for the others."""

    module: str
    title: str
    words: bytes
    signature: bytes


XML_PROLOG = rb"(?s:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+"
_COMMENTS = rb"(?:\s*+#.*\n)*+\s*"
_OBJ_OTHERS = rb"(?:\s*+(?:#|(?:mtllib|usemtl|[ogs]|v[tnc])\b).*\n)*+\s*"
_GMSH = MeshKind("gmsh", "Gmsh", b"$", rb"(?s:\s*\$Comments.*?\$EndComments)?\s*\$(MeshFormat|NOD)\s")
_VTK = MeshKind("vtk_legacy", "VTK", b"vtk", rb"(?i)\s*# *vtk DataFile")
_PLY = MeshKind("ply", "PLY", b"ply", rb"(?i)\s*ply\s+((comment|obj_info)\b.*\n\s*)*+format\s+(ascii|binary)")
_MEDIT = MeshKind("medit", "Medit", b"meshversion", rb"(?i)" + _COMMENTS + rb"MeshVersionFormatted\s")
_OFF = MeshKind("off", "OFF", b"off", _COMMENTS + rb"(ST)?C?N?OFF(\s+BINARY|" + _COMMENTS + rb"\d++[ \t]+\d)")
_OBJ = MeshKind("obj", "OBJ", b"v |v\t", rb"(?:" + _OBJ_OTHERS + rb"v(?:[ \t]+[-+.\d]\S*+){3}.*\n){2}")
VTU = MeshKind("vtk_xml", "VTK", b"<vtkfile", XML_PROLOG + rb"<VTKFile\s")
# These may lack their signature. METIS's meshes have none.
BY_SUFFIX = {".obj": _OBJ, ".off": _OFF}

_TEXTS = _GMSH, _VTK, VTU, _PLY, _MEDIT, _OFF, _OBJ
_BINARIES = (
    _GMSH._replace(words=b"$meshformat", signature=rb"\s*\$MeshFormat\s+\S+ +1 "),
    _VTK._replace(signature=_VTK.signature + rb".*\n.*\n\s*BINARY"),
    VTU,  # Raw bytes may follow the XML.
    _PLY._replace(words=b"format binary"),
    _OFF._replace(words=b"off binary"),
    _MEDIT._replace(words=b"\0\0\0", signature=b"\1\0\0\0[\1-\4]\0\0\0\3\0|\0\0\0\1\0\0\0[\1-\4]\0\0\0\3"),
)


def text_kind(head: bytes) -> MeshKind | None:
    return _first(_TEXTS, head)


def binary_kind(start: bytes) -> MeshKind | None:
    """The kind of a file that must not be decoded as text."""
    return _first(_BINARIES, start)


def _first(kinds: tuple[MeshKind, ...], start: bytes) -> MeshKind | None:
    lower = start.lower()
    likely = (kind for kind in kinds if any(word in lower for word in kind.words.split(b"|")))
    return next((kind for kind in likely if re.match(kind.signature, start)), None)
