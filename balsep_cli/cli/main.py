"""The `balsep` command group, and the one place where errors become messages and exit codes."""

import sys
from typing import Any

import click

from balsep_cli.cli import interrupts, terminal
from balsep_cli.cli.batch import batch
from balsep_cli.cli.fill import fill
from balsep_cli.cli.generate import generate
from balsep_cli.cli.help import Command
from balsep_cli.cli.info import info
from balsep_cli.cli.order import order
from balsep_cli.cli.solve import solve
from balsep_cli.cli.verify import verify
from balsep_cli.errors import InputError
from balsep_cli.version import VERSION

# How a lack of memory shows when it strikes at a thread's stack or at a library being loaded.
_NO_MEMORY = "can't start new thread", "failed to map segment"


class Program(Command, click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, *args: Any, **options: Any) -> Any:
        with interrupts.watching():
            try:
                return super().main(*args, **options)
            except OSError as error:  # From printing the help or the version, before any command runs.
                _report(error)
                sys.exit(terminal.EXIT_BAD_INPUT)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            terminal.say("Interrupted.")
            ctx.exit(interrupts.exit_code())
        except BrokenPipeError:
            terminal.discard(1)
            ctx.exit()
        except InputError as error:
            terminal.error(str(error))
        except (MemoryError, RuntimeError, ImportError) as error:
            if not (isinstance(error, MemoryError) or any(sign in str(error) for sign in _NO_MEMORY)):
                raise
            terminal.error("out of memory. Try --preset fast, fewer --threads or a machine with more memory.")
        except OSError as error:
            _report(error)
        ctx.exit(terminal.EXIT_BAD_INPUT)


def _report(error: OSError) -> None:
    cause = error.strerror or str(error)
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        terminal.discard(1)
        cause = f"cannot write to standard output: {cause}"
    terminal.error(str(InputError(cause, source=error.filename)))


@click.group(
    cls=Program,
    commands=[solve, verify, order, fill, info, batch, generate],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    examples="""
        balsep generate grid 30 30 -o grid.graph
        balsep solve grid.graph --certificate grid.cert
        balsep verify grid.graph grid.part --certificate grid.cert
        balsep order grid.graph
    """,
    epilog="""Exit codes: 0 done, 1 verify said no or a batch had failures, 2 bad usage or input,
        128 + the signal interrupted (130 for Ctrl-C).

        \b
        Shell completion, for bash (zsh: zsh_source):
          eval "$(_BALSEP_COMPLETE=bash_source balsep)"
    """,
)
@click.version_option(VERSION, "-V", "--version", message="%(prog)s %(version)s")
def balsep() -> None:
    """Find a light set of vertices that splits a graph into two balanced sides, and prove how good it is.

    With such separators, order a sparse matrix so that it factorises with little work.
    """
