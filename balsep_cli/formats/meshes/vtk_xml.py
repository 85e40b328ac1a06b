"""VTK's XML formats for unstructured grids (.vtu) and polygonal data (.vtp)."""

import base64
import binascii
import lzma
import re
import sys
import zlib
from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from balsep_cli.arrays import Amounts, Labels
from balsep_cli.errors import InputError
from balsep_cli.formats import limits
from balsep_cli.formats.meshes import cells
from balsep_cli.formats.meshes.cells import Cells, Listing
from balsep_cli.formats.meshes.numbers import KINDS, MEND, Binary, Numbers, Text
from balsep_cli.formats.text.compression import ByteBudget
from balsep_cli.formats.text.rows import runs
from balsep_cli.formats.wording import quoted
from balsep_cli.graph import Mesh

_APPENDED = re.compile(rb"<AppendedData([^<>]*)>\s*_")
_KINDS = {np.dtype(kind).name: kind for kind in KINDS}
_UNPACKERS: dict[str, Callable[[], Any]] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": partial(lzma.LZMADecompressor, memlimit=256 * limits.MIB),
}
# Under Cells, an array gives the shapes.
_SHAPES = {
    "Cells": None,
    "Verts": cells.POLY_VERTEX,
    "Lines": cells.POLY_LINE,
    "Strips": cells.STRIP,
    "Polys": cells.POLYGON,
}


def read(data: bytes, budget: ByteBudget) -> Listing:
    file = _XmlFile(data, budget)
    if (kind := file.root.get("type", "")) not in ("UnstructuredGrid", "PolyData"):
        raise InputError(f"VTK's type {quoted(kind)} is not supported", "Save the mesh as one .vtu file.")
    pieces = file.root.findall(f"{kind}/Piece")
    points, blocks, before = [np.empty((0, 3))], [], 0
    for piece in pieces:
        if not (n := _count(piece, "NumberOfPoints")):
            continue
        numbers, kind = file.numbers(piece, "Points/DataArray")
        points.append(numbers.reals(numbers.places(3 * n, kind), kind).reshape(n, 3))
        numbers.finish()
        for tag, shape in _SHAPES.items():
            if count := _count(piece, f"NumberOf{tag}"):
                offsets = file.wholes(piece, tag, "offsets", count)
                nodes = file.wholes(piece, tag, "connectivity", int(offsets[-1]))
                if len(pieces) > 1 and ((nodes < 0) | (nodes >= n)).any():
                    raise InputError("a cell names a point outside its piece", MEND)
                shapes = shape or file.wholes(piece, tag, "types", count)
                blocks.append(Cells.of_offsets(shapes, offsets, nodes + before))
        before += n
    warning = f"the file has {len(points) - 1:,} pieces, and points that they share were not merged"
    return Listing(np.concatenate(points), blocks, warnings=(warning,) * (len(points) > 2))


def _count(element: Element, name: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text := element.get(name, "0").strip()):
        raise InputError(f"{name} is {quoted(text)}, which is not a count", MEND)
    return int(text)


class _XmlFile:
    def __init__(self, data: bytes, budget: ByteBudget) -> None:
        self.budget, self.appended, self.appended_raw = budget, b"", False
        if found := _APPENDED.search(data):
            self.appended = data[found.end() : data.rfind(b"</AppendedData")]
            self.appended_raw, data = b"raw" in found[1], data[: found.start()] + b"</VTKFile>"
        if b"<!ENTITY" in data:
            raise InputError("the file declares an XML entity, and entities are not allowed", MEND)
        try:
            # Only names of arrays can be other than ASCII, so the declared encoding does not matter.
            self.root = ElementTree.fromstring(data.lstrip(), ElementTree.XMLParser(encoding="iso-8859-1"))
        except ElementTree.ParseError as error:
            raise InputError(f"the XML is malformed ({error})", MEND) from None
        self.order = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self.count_kind = "u8" if self.root.get("header_type") == "UInt64" else "u4"
        self.offsets = sorted([*(_count(each, "offset") for each in self.root.iter()), sys.maxsize])

    def wholes(self, piece: Element, tag: str, name: str, count: int) -> Amounts:
        numbers, kind = self.numbers(piece, f"{tag}/DataArray[@Name='{name}']")
        values = numbers.take(count, kind)
        numbers.finish()
        return values

    def numbers(self, piece: Element, path: str) -> tuple[Numbers, str]:
        """An array's numbers, and their kind."""
        if (array := piece.find(path)) is None or not (kind := _KINDS.get(array.get("type", "").lower())):
            raise InputError(f"a piece has no numbers at {path}", MEND)
        format = array.get("format", "ascii")
        stored = " ".join([array.text or "", *(child.tail or "" for child in array)]).encode()
        if format == "ascii":
            return Text(stored, None), kind
        if format == "appended":
            start = _count(array, "offset")
            stored = self.appended[start : self.offsets[bisect_right(self.offsets, start)]]
        # Many arrays could point to the same bytes.
        self.budget.spend(len(stored))
        try:
            if format != "appended" or not self.appended_raw:
                # The sizes in front may have been encoded by themselves.
                stored = b"".join(map(base64.b64decode, re.findall(rb"[^=]+=*", stored)))
            return Binary(self._unpacked(stored), self.order), kind
        except (binascii.Error, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"the array at {path} is damaged ({error})", MEND) from None

    def _unpacked(self, stored: bytes) -> bytes:
        header, kind = Binary(stored, self.order), self.count_kind
        if not (compressor := self.root.get("compressor")):
            start = header.skip(header.count(kind))
            return stored[start : header.at]
        if compressor not in _UNPACKERS:
            raise InputError(f"{quoted(compressor)} is not supported", "Save the mesh with zlib, or plain.")
        count, block_size, last_size = (header.count(kind) for _ in range(3))
        self.budget.spend(max(count - 1, 0) * block_size + (last_size or block_size))
        blocks = []
        for number, packed_size in enumerate(header.take(count, kind).tolist(), 1):
            unpacker, size = _UNPACKERS[compressor](), (number == count and last_size) or block_size
            start = header.skip(packed_size)
            blocks.append(unpacker.decompress(stored[start : header.at], size + 1))
            if not unpacker.eof or len(blocks[-1]) > size:
                raise zlib.error("a block has the wrong size")
        return b"".join(blocks)


def write(mesh: Mesh, labels: Labels) -> bytes:
    """An unstructured grid with the point data `part`. A linear shape takes only its cell's corners."""
    sizes = np.where(corners := cells.CORNERS[mesh.shapes], corners, np.diff(mesh.starts))
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(labels)}" NumberOfCells="{len(sizes)}">',
        f"""<PointData Scalars="part">{_array('Name="part"', labels, "Int32")}</PointData>""",
        f"""<Points>{_array('NumberOfComponents="3"', mesh.points, "Float64")}</Points>""",
        "<Cells>",
        _array('Name="connectivity"', mesh.nodes[runs(mesh.starts[:-1], sizes)], "Int32"),
        _array('Name="offsets"', np.cumsum(sizes), "Int32"),
        _array('Name="types"', mesh.shapes, "UInt8"),
        "</Cells></Piece></UnstructuredGrid></VTKFile>\n",
    ]
    return "\n".join(lines).encode()


def _array(attribute: str, values: np.ndarray, type: str) -> str:
    data = values.astype("<" + _KINDS[type.lower()]).tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    return f'<DataArray {attribute} type="{type}" format="binary">{text}</DataArray>'
