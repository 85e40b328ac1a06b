"""Where a command's data goes: planned before the work starts, and written whole afterwards."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.options import require_extra
from balsep_cli.errors import InputError
from balsep_cli.formats import format_of, split_name
from balsep_cli.formats.atomic import ANNOTATED, STANDARD_OUTPUT, atomic_write
from balsep_cli.formats.catalog import OUTPUT_SUFFIXES
from balsep_cli.graph import Graph

PICTURE_FORMATS = "png", "svg", "pdf"


def plan_answer(
    graph: str,
    options: dict[str, Any],
    forms: tuple[str, ...],
    usual: tuple[str, ...],
    can_print: bool = True,
) -> dict[str, str]:
    """The paths of the record and of the answer's `forms`. Where none is given, of the `usual` ones."""
    outputs = {what: options[what] for what in forms if options[what] is not None}
    if options["json"]:
        outputs["record"] = "-"
    if outputs:
        return outputs
    # Standard input and `<(...)` have no name to give to a file.
    if graph in ("-", "/dev/stdin") or graph.startswith(("/dev/fd/", "/proc/self/fd/")):
        if can_print:
            return dict.fromkeys(usual[:1], "-")
        graph = "stdin"
    return {what: split_name(graph)[0] + OUTPUT_SUFFIXES[what] for what in usual}


def plan_views(options: dict[str, Any]) -> dict[str, str]:
    """The outputs that show the answer on its graph."""
    outputs = {}
    if options.get("coords") and not options["plot"]:
        raise click.UsageError("--coords places the vertices in a picture. Add --plot FILE.")
    if path := options.get("annotate"):
        from balsep_cli.formats.annotation import check_name

        check_name(path)
        outputs[ANNOTATED] = path
    if path := options["plot"]:
        picture_format(path)
        require_extra("--plot", "matplotlib", "plot")
        outputs["picture"] = path
    return outputs


def refuse_replacing_graphs(outputs: Mapping[str, str], solved: Graph) -> None:
    for what, path in outputs.items():
        if what == ANNOTATED:
            from balsep_cli.formats.annotation import check_graph

            check_graph(path, solved)
        elif path not in STANDARD_OUTPUT and os.path.isfile(path):
            from balsep_cli.formats.overwriting import refuse_replacing_graph

            refuse_replacing_graph(what, path, solved)


def write_outputs(outputs: Iterable[tuple[str, Callable[[], bytes]]]) -> None:
    """Tries every output before it reports a failure, so that one full disk does not lose the answer."""
    failures = []
    for path, content in outputs:
        try:
            write_output(path, content())
        except InputError as failure:
            failures.append(failure)
    if failures:
        raise failures[0]


def write_output(path: str, data: bytes) -> None:
    if path in STANDARD_OUTPUT:
        terminal.write_stdout(data)
        return
    try:
        with atomic_write(path) as stream:
            stream.write(data)
    except BrokenPipeError:
        pass  # A named pipe whose reader has seen enough.


def name_warnings(partition: str | None) -> list[str]:
    """A partition has one form, whatever its file is called. With ids, that form is a .tsv."""
    suffix = split_name(partition or "")[1]
    if suffix == ".tsv" or not (
        format_of(partition or "") or suffix in (".xlsx", ".xls", ".parquet", ".xml")
    ):
        return []
    return [
        f"{partition} will hold a plain partition, not what {suffix} promises; "
        "--annotate writes .csv, .graphml and .vtu files"
    ]


def picture_format(path: str) -> str:
    extension = "png" if path in STANDARD_OUTPUT else os.path.splitext(path)[1][1:].lower()
    if extension not in PICTURE_FORMATS:
        raise InputError("cannot tell the picture's format", "End the name in .png, .svg or .pdf.", path)
    return extension
