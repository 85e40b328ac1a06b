"""`balsep verify`."""

from dataclasses import asdict
from typing import Any

import click

from balsep_cli.cli import terminal
from balsep_cli.cli.help import Command, Option, section
from balsep_cli.cli.options import BALANCE, FILE, INPUT, balance_options, check_inputs, input_options
from balsep_cli.cli.summary import answer_rows


@click.command(
    cls=Command,
    params=[
        click.Argument(["graph"], type=FILE),
        click.Argument(["partition"], type=FILE),
        *BALANCE,
        *INPUT,
        *section(
            "Proof and output",
            Option("--certificate", metavar="FILE", type=FILE, help="Recompute the bound from this proof."),
            Option("--json", is_flag=True, help="Print the verdict as one line of JSON."),
            Option("-q", "--quiet", is_flag=True, help="Print no report; the exit code is the verdict."),
        ),
    ],
    short_help="Check any tool's partition, and a certificate.",
    examples="""
        balsep verify mesh.graph mesh.part --certificate mesh.cert
        balsep verify mesh.graph kahip-output --imbalance 20% --json
    """,
)
def verify(graph: str, partition: str, certificate: str | None, **options: Any) -> None:
    """Check that PARTITION, a file of 0, 1 and 2, is a balanced separator of GRAPH.

    Give the balance and weight options that the partition was made with. The exit code is 1 if an edge
    joins the sides, a side is too large or the certificate is refused.
    """
    from balsep_cli.api import verifying
    from balsep_cli.api.result import SCHEMA

    check_inputs(options, graph, partition, certificate)
    proof = "/dev/stdin" if certificate == "-" else certificate
    verdict = verifying.verify(
        graph, partition, certificate=proof, **balance_options(options), **input_options(options)
    )
    terminal.warn(*verdict.warnings)
    if options["json"]:
        terminal.print_json({"schema": SCHEMA, **asdict(verdict)})
    elif not options["quiet"]:
        terminal.print_rows(
            [
                ("Verdict", "valid" if verdict.valid else "not valid"),
                *(("Fault", fault) for fault in verdict.faults),
                *answer_rows(verdict, options["balance_by"]),
                *([("Checked", verdict.bound_method)] if verdict.bound_method else []),
            ]
        )
    if not verdict.valid:
        click.get_current_context().exit(terminal.EXIT_NO)
