"""Runs the shell and Python blocks of the README and the docs.

A page's blocks run in order, in one folder that holds the sample graphs. Its Python blocks share their
names. A block with `<!-- not run: the reason -->` on the line above it is left out, and so is one that
uses jq where that is not installed. In a `console` block, each command must print what stands below it.
"""

import os
import re
import shutil
import subprocess
import sysconfig
import textwrap

import pytest

from balsep_cli.cli.main import balsep
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- not run: .+ -->\n)?^ *```(\w*)\n((?s:.*?))^ *```$", re.MULTILINE)
SHELLS, NOT_CODE = {"sh", "bash"}, {"text", "json"}
# The numbers of these rows depend on the processor.
VARYING_ROW = re.compile(r"^(?:Sides|Oracle|Branching|Time) .*", re.MULTILINE)


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, textwrap.dedent(code)) for left_out, language, code in found if not left_out]


def name(page):
    return page.name


def output_of(code):
    command = ["bash", "-e", "-o", "pipefail", "-c", code]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, f"{code}\n{done.stderr}"
    return done.stdout + done.stderr


def steady(output):
    return VARYING_ROW.sub(lambda row: re.sub(r"\d[\d.,]*", "0", row[0]), output).strip()


def anchors(page):
    headings = re.findall(r"^#+ (.+)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [p for p in PAGES if {kind for kind, _ in blocks(p)} - NOT_CODE], ids=name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_graphs", tmp_path / "sample_graphs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    names = {}
    for language, code in blocks(page):
        assert language in {*SHELLS, *NOT_CODE, "python", "console"}, f"name this block's language:\n{code}"
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "console":
            for exchange in re.split(r"^\$ ", code, flags=re.MULTILINE)[1:]:
                command, shown = exchange.split("\n", 1)
                assert steady(output_of(command)) == steady(shown)
        elif language in SHELLS and (shutil.which("jq") or not re.search(r"\bjq\b", code)):
            output_of(code)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_within_the_project_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for target, anchor in re.findall(r"\[[^\]]*\]\(([\w./-]*)(?:#([^)]*))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_every_option_is_documented():
    manual = "".join(
        (ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("commands.md", "batch.md")
    )
    commands = [*balsep.commands.values(), *balsep.commands["generate"].commands.values()]
    options = {flag for command in commands for p in command.params for flag in p.opts if flag[0] == "-"}
    assert {flag for flag in options if not re.search(rf"[` ]{flag}[` ,]", manual)} == set()
