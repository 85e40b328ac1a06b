"""The readers' messages name the command's flags. The library's name its keywords."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from balsep_cli.errors import InputError
from balsep_cli.formats import FORMAT_NAMES

_KEYWORDS = {
    r"--columns (\d+),(\d+)": r"columns=(\1, \2)",
    rf"--format ({'|'.join(FORMAT_NAMES)})\b": r'format="\1"',
    r"--no-header": "header=False",
    r"--header": "header=True",
    r"--unweighted": "unweighted=True",
    r"-c ([\d./]*\d)": r'balance="\1"',
    r"--imbalance (\d+)": r"imbalance=\1",
    r"--(weight|balance)-(attr|by)": r"\1_\2=",
    r"--(columns|delimiter|format|weights|pin)": r"\1=",
    r"balsep solve --certificate": "Result.write_certificate",
}
# The user's own text, as the messages quote it.
_QUOTED = re.compile(r"""((?<!\w)(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")(?!\w))""")


def in_keywords(text: str) -> str:
    parts = _QUOTED.split(text)
    for flag, keyword in _KEYWORDS.items():
        parts[::2] = (re.sub(rf"(?<!\S){flag}", keyword, part) for part in parts[::2])
    return "".join(parts)


@contextmanager
def errors_in_keywords() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        mend = error.mend and in_keywords(error.mend)
        raise type(error)(in_keywords(error.cause), mend, error.source, error.line) from None
