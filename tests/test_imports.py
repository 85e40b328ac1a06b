"""The package's structure: which way imports point, where outside libraries stay, and how types are named."""

import ast
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent / "balsep_cli"
SOURCES = [path for suffix in ("py", "pyx", "pxd", "pxi") for path in PACKAGE.rglob(f"*.{suffix}")]
# A module may import from its own layer's package and from the rows below it.
LAYERS = [
    ["__main__"],
    ["cli"],
    ["batch"],
    ["__init__"],
    ["api"],
    ["ordering", "parts"],
    ["solver.solve"],
    ["solver.search", "solver.pursuit"],
    ["solver.bounds", "solver.branch"],
    ["solver.mmwu"],
    ["solver.refine"],
    ["solver.flow", "solver.presets"],
    ["solver.runtime", "solver.__init__"],
    ["bisect"],
    ["many_parts", "ratio"],
    ["partition"],
    ["proof"],
    ["generate"],
    ["formats"],
    ["row_blocks"],
    ["core"],
    ["problem", "graph"],
    ["arrays", "errors", "settings", "version"],
]
ROOMS = {"click": ("cli",), "rich": ("cli",), "matplotlib": ("cli",), "distributed": ("batch",), "kahip": ()}


def module_of(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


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


def own_imports_of(path):
    return [name.removeprefix("balsep_cli.") for name in imports_of(path) if name.startswith("balsep_cli.")]


def circle_among(imports):
    """Siblings, modules or subpackages, that import each other in a circle. `imports` has dotted pairs."""
    needs = defaultdict(set)
    for importer, imported in imports:
        own, other = importer.split("."), imported.split(".")
        for depth, (mine, theirs) in enumerate(zip(own, other, strict=False), 1):
            if mine != theirs:
                needs[".".join(own[:depth])].add(".".join(other[:depth]))
                break
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return set(error.args[1])
    return None


def test_imports_point_down():
    assert len(SOURCES) > 50
    for path in SOURCES:
        part, depth = part_of(module_of(path))
        for name in imports_of(path):
            library, _, module = name.partition(".")
            if library == "balsep_cli":
                other, other_depth = part_of(module or "__init__")
                assert other == part or other_depth > depth, f"{path} imports {name}"
            elif library in ROOMS:
                assert part in ROOMS[library], f"{path} imports {name}"


def test_no_subpackages_or_modules_import_each_other_in_a_circle():
    assert circle_among([("a.x.one", "a.y.two.name"), ("a.y.three", "a.x.four")]) == {"a.x", "a.y"}
    assert circle_among((module_of(path), name) for path in SOURCES for name in own_imports_of(path)) is None


def test_the_checkers_take_only_threads_from_the_foundation():
    for path in SOURCES:
        if part_of(module_of(path))[0] in ("proof", "partition", "many_parts"):
            borrowed = {name for name in own_imports_of(path) if name.startswith(("core.", "bisect."))}
            assert borrowed <= {"core.threads.Threads"}, path


def test_no_two_types_share_a_name():
    """A kernel's struct may mirror the Python class of its own package."""
    homes = defaultdict(set)
    for path in SOURCES:
        for name in re.findall(r"^(?:class|cdef struct|cdef class) _?(\w+)", path.read_text(), re.MULTILINE):
            homes[name].add(path)
    for name, paths in homes.items():
        assert len({path.parent for path in paths}) == 1, (name, paths)
        assert len({path.suffix for path in paths}) == len(paths), (name, paths)


@pytest.mark.parametrize("extension", sorted(PACKAGE.rglob("*.pyx")), ids=module_of)
def test_each_extension_has_a_stub_and_includes_its_packages_kernels(extension):
    stub = ast.parse(extension.with_suffix(".pyi").read_text())
    assert any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in stub.body)
    included = re.findall(r'^include "(.*)"', extension.read_text(), re.MULTILINE)
    assert sorted(included) == sorted(path.name for path in extension.parent.glob("*.pxi"))
