"""Help pages with options under headings, and examples that are never re-wrapped."""

import inspect
from typing import Any

import click


class Flag(click.Option):
    heading = "Options"

    def __init__(self, *names: str, **attributes: Any) -> None:
        super().__init__(names, **attributes)


class Command(click.Command):
    def __init__(self, *args: Any, examples: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.examples = inspect.cleandoc(examples).splitlines()

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if isinstance(self, click.Group):
            self.format_commands(ctx, formatter)
        sections: dict[str, list[tuple[str, str]]] = {}
        heading = "Options"
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                # Click's own options, such as --help, join the last section.
                heading = getattr(parameter, "heading", heading)
                sections.setdefault(heading, []).append(row)
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows)
        if self.examples:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {line}\n" for line in self.examples))


def section(heading: str, *options: Flag) -> list[click.Parameter]:
    for option in options:
        option.heading = heading
    return list(options)
