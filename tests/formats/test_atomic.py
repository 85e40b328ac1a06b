import errno
import os

import pytest

from balsep_cli.errors import InputError
from balsep_cli.formats.atomic import atomic_write, check_writable


def write(path, failure=None):
    with atomic_write(path) as stream:
        stream.write(b"new")
        if failure:
            raise failure


@pytest.mark.parametrize(
    ("failure", "seen"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(save, tmp_path, failure, seen):
    path = save("old")
    with pytest.raises(seen):
        write(path, failure)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_link_is_followed_and_the_mode_is_kept(save, tmp_path):
    path, link = save("old"), tmp_path / "link"
    path.chmod(0o600)
    link.symlink_to(path)
    write(link)
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


def test_a_pipe_is_written_directly():
    output, input = os.pipe()
    check_writable(f"/dev/fd/{input}")
    write(f"/dev/fd/{input}")
    assert os.read(output, 9) == b"new"
    os.close(input)
    os.close(output)


def test_check_writable(tmp_path):
    check_writable(tmp_path / "fine")
    assert not list(tmp_path.iterdir())
    for path, message in [(tmp_path, "is a folder"), (tmp_path / "no" / "file", "folder does not exist")]:
        with pytest.raises(InputError, match=message):
            check_writable(path)
