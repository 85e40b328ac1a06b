"""`balsep verify`."""

import os
import shlex
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.help import Command, Flag, section
from balsep_cli.cli.options import (
    BALANCE,
    FILE,
    GRAPH_FILE,
    INPUT,
    MANY_PARTS,
    PIN,
    check_inputs,
    input_options,
)
from balsep_cli.errors import InputError


@click.command(
    cls=Command,
    params=[
        click.Argument(["graph"], type=GRAPH_FILE),
        click.Argument(["partition"], type=FILE),
        *MANY_PARTS,
        *BALANCE,
        *PIN,
        *INPUT,
        *section(
            "Proof and output",
            Flag("--certificate", metavar="FILE", type=FILE, help="Recompute the bound from this proof."),
            Flag("--json", is_flag=True, help="Print the verdict as one line of JSON."),
            Flag("-q", "--quiet", is_flag=True, help="Print no report; the exit code is the verdict."),
        ),
    ],
    short_help="Check any tool's partition, and a certificate.",
    examples="""
        balsep verify mesh.graph mesh.part --certificate mesh.cert
        balsep verify mesh.graph kahip-output --imbalance 20% --json
        balsep verify mesh.graph scotch.map -k 64
    """,
)
def verify(graph: str, partition: str, certificate: str | None, **options: Any) -> None:
    """Check that PARTITION, a file with each vertex's part, is a balanced separator of GRAPH.

    PARTITION may also list only the separator's ids, one a line. Give the options for parts, balance, weights
    and pins that it was made with. The exit code is 1 if an edge joins two parts, a part is too large, a pin
    is not kept or the certificate is refused.
    """
    from balsep_cli.api.limits import parse_limits
    from balsep_cli.api.result import SCHEMA
    from balsep_cli.api.verifying import verification
    from balsep_cli.cli.summary import answer_rows
    from balsep_cli.formats import read_graph

    check_inputs(options, graph, partition, certificate)
    proof = "/dev/stdin" if certificate == "-" else certificate
    balance, many = parse_limits(options)
    try:
        verdict = verification(
            read_graph(graph, **input_options(options)), partition, proof, balance, options["pin"], many
        )
    except InputError:
        if _are_swapped(graph, partition, options):
            mend = f"The graph comes first: balsep verify {shlex.join([partition, graph])}"
            raise InputError("the graph and the partition seem to be swapped", mend) from None
        if _is_certificate(partition):
            mend = "Name the partition here, and the certificate with --certificate."
            raise InputError("this is a certificate, not a partition", mend, partition) from None
        raise
    terminal.warn(*verdict.warnings)
    if options["json"]:
        terminal.print_json({"schema": SCHEMA, **asdict(verdict)})
    elif not options["quiet"]:
        terminal.print_rows(
            [
                ("Verdict", "valid" if verdict.valid else "not valid"),
                *(("Fault", fault) for fault in verdict.faults),
                *([("Checked", verdict.bound_method)] if verdict.bound_method else []),
                *answer_rows(verdict, options["balance_by"]),
            ]
        )
    if not verdict.valid:
        click.get_current_context().exit(terminal.EXIT_NO)


def _is_certificate(path: str) -> bool:
    from balsep_cli.formats.text.source import open_bytes
    from balsep_cli.proof.certificate import SIGNATURE

    if os.path.isfile(path):
        with suppress(InputError), open_bytes(path) as stream:
            return stream.start.startswith(SIGNATURE)
    return False


def _are_swapped(graph: str, partition: str, options: dict[str, Any]) -> bool:
    """Whether the two files can be read the other way round."""
    from balsep_cli.formats import read_graph
    from balsep_cli.formats.vertices.partition_files import read_partition_or_separator

    if not (os.path.isfile(graph) and os.path.getsize(graph) and os.path.isfile(partition)):
        return False
    try:
        read_partition_or_separator(graph, read_graph(partition, **input_options(options)))
    except InputError:
        return False
    return True
