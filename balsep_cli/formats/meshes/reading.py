"""From a mesh file of any kind to its nodal graph."""

import importlib
from collections.abc import Sequence

import numpy as np

from balsep_cli.arrays import Amounts, Reals
from balsep_cli.errors import InputError, Message, NotAGraphError, Option
from balsep_cli.formats.meshes import kinds, metis
from balsep_cli.formats.meshes.cells import Listing, as_elements
from balsep_cli.formats.meshes.cliques import from_elements
from balsep_cli.formats.meshes.numbers import MEND
from balsep_cli.formats.text.compression import ByteBudget
from balsep_cli.formats.text.source import Source
from balsep_cli.formats.wording import counted
from balsep_cli.graph import Graph, Mesh

# A mesh that was turned into a plane misses it by rounding errors.
_FLAT_SHARE = 1e-6


def read_text(source: Source, suffix: str, guessed: bool) -> Graph:
    """`guessed` says that only the content spoke for a mesh."""
    if kind := kinds.text_kind(source.head) or kinds.BY_SUFFIX.get(suffix):
        data = b"".join(source.chunks())
        return read(data, kind, ByteBudget(lambda: len(data)))
    if not metis.has_header(source):
        raise InputError(
            "the file does not start like a mesh of METIS, Gmsh, VTK, Medit, OBJ, OFF or PLY",
            Message("For a bare table of elements pass {}.", Option("format", "elements")),
        )
    return metis.read(source, guessed)


def read(data: bytes, kind: kinds.MeshKind, budget: ByteBudget) -> Graph:
    reader = importlib.import_module(f"balsep_cli.formats.meshes.{kind.module}").read
    # The readers refuse numbers that are not finite, so NumPy need not warn of them.
    with np.errstate(all="ignore"):
        listing: Listing = reader(data, budget) if kind is kinds.VTU else reader(data)
    if not any(len(block.sizes) for block in listing.cells):
        raise NotAGraphError(f"the {kind.title} file holds no elements", "Export a mesh, not only points.")
    shapes, sizes, names = as_elements(listing.cells)
    n = len(listing.points)
    ids, nodes = _numbered(listing.ids, names, n)
    starts = np.concatenate([[0], np.cumsum(sizes)])
    points = np.zeros((n, 3))
    points[:, : listing.points.shape[1]] = listing.points
    return from_elements(
        n,
        starts,
        nodes,
        ids=ids,
        coords=_in_the_plane(points),
        mesh=Mesh(points, starts, nodes.astype(np.int32), shapes.astype(np.uint8)),
        reading=f"{counted(len(sizes), 'element')} in the format of {kind.title}",
        warnings=listing.warnings,
    )


def _numbered(ids: int | Amounts, names: Amounts, n: int) -> tuple[Sequence[int] | None, Amounts]:
    """The graph's ids, and the vertex for each of the names."""
    if not isinstance(ids, int) and (ids == np.arange(1, n + 1)).all():
        ids = 1
    if isinstance(ids, int):
        nodes = names - ids
        unknown = (nodes < 0) | (nodes >= n)
    else:
        distinct, vertices = np.unique(ids, return_index=True)
        if len(distinct) < n:
            raise InputError(f"two nodes have the number {np.delete(ids, vertices)[0]}", MEND)
        nodes = vertices[np.searchsorted(distinct, names).clip(max=n - 1)]
        unknown = ids[nodes] != names
    if unknown.any():
        cause = f"an element names the node {names[unknown.argmax()]}, which is none of the {n:,} in the file"
        raise InputError(cause, MEND)
    if isinstance(ids, int):
        return None if ids == 1 else range(n), nodes
    return tuple(ids.tolist()), nodes


def _in_the_plane(points: Reals) -> Reals:
    """x and y, unless the mesh lies flat in another plane of the axes."""
    extents = np.ptp(points / 2, axis=0)  # Halved, so that no difference overflows.
    flat = extents <= _FLAT_SHARE * extents.max()
    return np.delete(points, 2 if flat[2] or not flat.any() else flat.argmax(), axis=1)
