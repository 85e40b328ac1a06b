"""Output files: checked before the work starts, they appear whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO

from balsep_cli.errors import InputError

STANDARD_OUTPUT = "-", "/dev/stdout", "/dev/fd/1"
ANNOTATED = "annotated file"


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Writes beside `path`, and renames over it when the block ends well. Raises InputError on failure.

    A symbolic link is followed and a replaced file keeps its mode. A device or a pipe is written directly.
    """
    with _write_errors(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        target = os.path.realpath(path)
        draft = _draft_name(target)
        try:
            with open(draft, "xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)
        finally:
            with suppress(OSError):
                os.unlink(draft)


def check_outputs(
    outputs: Mapping[str, str], inputs: Iterable[str | os.PathLike[str] | None], mend: str | None = None
) -> None:
    """`outputs` maps what is written to its path. None may replace an input or another output."""
    taken = {_identity(0 if path == "-" else path): "an input" for path in inputs if path is not None}
    for what, path in outputs.items():
        to_stdout = path in STANDARD_OUTPUT
        if not to_stdout:
            check_writable(path)
        place = (_identity(1) or "-") if to_stdout else _identity(path)
        if place is not None and place in taken:
            cause = f"the {what} would overwrite {taken[place]}"
            shown = "standard output" if to_stdout else path
            raise InputError(cause, mend or f"Send the {what} to another file.", shown)
        taken[place] = f"the {what}"


def _identity(file: str | os.PathLike[str] | int) -> object:
    """Equal for two names of one file. None for a pipe or a device, which a write does not replace."""
    try:
        status = os.stat(file)
    except OSError:
        return None if isinstance(file, int) else os.path.realpath(file)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raises InputError where `atomic_write(path)` could not even start. Leaves nothing behind."""
    with _write_errors(path):
        if os.path.isdir(path) or os.fspath(path).endswith(os.sep) or not os.fspath(path):
            raise OSError(errno.EISDIR, "it is a folder")
        with suppress(FileNotFoundError):
            os.stat(path)
            if not os.access(path, os.W_OK):
                raise OSError(errno.EACCES, "it is read-only")
        if not _is_stream(path):
            draft = _draft_name(os.path.realpath(path))
            open(draft, "xb").close()
            os.unlink(draft)


def _is_stream(path: str | os.PathLike[str]) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _draft_name(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".balsep-{os.urandom(8).hex()}.tmp")


@contextmanager
def _write_errors(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        mend = "Choose another path."
        if error.errno == errno.ENOENT:
            reason, mend = "its folder does not exist", "Create the folder, or choose another path."
        elif error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            mend = "Free some space, or choose another path."
        raise InputError(f"cannot write the file: {reason}", mend, os.fspath(path)) from None
