"""Imports point down the list of layers, and each outside library stays in its room."""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent / "balsep_cli"
# A module may import from its own layer's package and from the rows below it.
LAYERS = [
    ["__main__"],
    ["cli"],
    ["batch"],
    ["__init__"],
    ["api"],
    ["ordering"],
    ["solver.solve"],
    ["solver.search"],
    ["solver.bounds", "solver.branch"],
    ["solver.mmwu"],
    ["solver.refine"],
    ["solver.flow", "solver.presets"],
    ["solver.bisect"],
    ["solver.runtime", "solver.__init__"],
    ["proof"],
    ["generate"],
    ["formats"],
    ["partition"],
    ["problem", "graph", "row_blocks", "_partition"],
    ["arrays", "errors", "settings", "version", "_prefetch"],
]
ROOMS = {"click": ("cli",), "rich": ("cli",), "matplotlib": ("cli",), "distributed": ("batch",), "kahip": ()}


def part_of(module):
    for depth, row in enumerate(LAYERS):
        for part in row:
            if module == part or module.startswith(part + "."):
                return part, depth
    raise AssertionError(f"{module} is in no layer")


def imports_of(path):
    if path.suffix == ".py":
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, "imports are absolute"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
    else:
        yield from re.findall(r"^\s*(?:from|c?import) ([\w.]+)", path.read_text(), re.MULTILINE)


def test_imports_point_down():
    sources = [path for suffix in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{suffix}")]
    assert len(sources) > 50
    for path in sources:
        part, depth = part_of(".".join(path.relative_to(PACKAGE).with_suffix("").parts))
        for name in imports_of(path):
            library, _, module = name.partition(".")
            if library == "balsep_cli":
                other, other_depth = part_of(module or "__init__")
                assert other == part or other_depth > depth, f"{path} imports {name}"
            elif library in ROOMS:
                assert part in ROOMS[library], f"{path} imports {name}"


@pytest.mark.parametrize("kernel", sorted(PACKAGE.rglob("*.pyx")), ids=lambda path: path.stem)
def test_each_kernel_has_a_stub(kernel):
    assert kernel.with_suffix(".pyi").exists()


def test_the_parts_of_formats_import_each_other_in_one_direction():
    order = ["text", "tables", "vertices", "meshes", "graphs"]
    for rank, part in enumerate(order):
        above = tuple(f"balsep_cli.formats.{name}." for name in order[rank + 1 :])
        for path in (PACKAGE / "formats" / part).rglob("*.py"):
            assert not [name for name in imports_of(path) if name.startswith(above)], path
