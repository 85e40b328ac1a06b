"""The files inside a zip or tar archive, as streams. Nothing is unpacked to disk."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats import limits
from balsep_cli.formats.text import tar
from balsep_cli.formats.text.compression import ByteBudget, Decompressed

# A file's path in the archive, and what opens it. That works only until the next member is asked for.
Member = tuple[str, Callable[[], Decompressed]]

_ENCRYPTED = 1
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}


@contextmanager
def archive_errors() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError, EOFError) as error:
        raise tar.damaged_archive(error) from None


def open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _OFFICE_PARTS & set(archive.namelist()) and not is_workbook(archive):
        raise NotAGraphError(
            "the file is an Office document, but no Excel workbook", "Save the sheet as .xlsx or as CSV."
        )
    for entry in archive.infolist():
        if not entry.filename or not 0 <= entry.header_offset < len(data):
            raise zipfile.BadZipFile("a file has no name, or starts outside the archive")
        # zipfile unpacks the other methods without a bound on the size.
        plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if entry.flag_bits & _ENCRYPTED or not plain:
            raise InputError(
                "the zip archive is encrypted, or is not packed with deflate", "Unpack it first."
            )
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def zip_members(archive: zipfile.ZipFile, budget: ByteBudget) -> Iterator[Member]:
    def opened(entry: zipfile.ZipInfo) -> Decompressed:
        return Decompressed(archive.open(entry), budget)

    # In the order of their names, a file comes before the extras that are named after it.
    entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
    return ((entry.filename, partial(opened, entry)) for entry in entries if not entry.is_dir())


def tar_members(stream: Decompressed, budget: ByteBudget) -> Iterator[Member]:
    stream.budget = ByteBudget(budget.stored, limits.MAX_TAR_EXPANSION)
    for name, content in tar.files_in(stream):
        yield name, partial(Decompressed, content, budget)
    # The checksum of a compressed archive stands at its very end.
    for _ in stream.chunks():
        pass
