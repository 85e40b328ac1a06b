"""Output files that appear whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from balsep_cli.errors import InputError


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
