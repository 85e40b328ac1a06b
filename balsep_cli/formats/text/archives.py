"""The files inside a zip or tar archive, as streams. Nothing is unpacked to disk."""

import io
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, cast

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.text.compression import COPY_AGAIN, Budget, Decompressed, Readable

# A file's path in the archive, and what opens it. That works only until the next member is asked for.
Member = tuple[str, Callable[[], Decompressed]]

_ENCRYPTED = 1
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}


@contextmanager
def archive_errors() -> Iterator[None]:
    try:
        yield
    except (tarfile.TarError, zipfile.BadZipFile, NotImplementedError, UnicodeError, EOFError) as error:
        raise InputError(f"the archive is damaged or truncated ({error})", COPY_AGAIN) from None


def open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _OFFICE_PARTS & set(archive.namelist()):
        raise NotAGraphError(
            "the file is a spreadsheet or another Office document", "Export the sheet as CSV."
        )
    for entry in archive.infolist():
        if entry.header_offset < 0:
            raise zipfile.BadZipFile("a file starts before the archive does")
        # zipfile unpacks the other methods without a bound on the size.
        plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if entry.flag_bits & _ENCRYPTED or not plain:
            raise InputError(
                "the zip archive is encrypted, or is not packed with deflate", "Unpack it first."
            )
    return archive


def zip_members(archive: zipfile.ZipFile, budget: Budget) -> Iterator[Member]:
    def opened(entry: zipfile.ZipInfo) -> Decompressed:
        return Decompressed(archive.open(entry), budget)

    return ((entry.filename, partial(opened, entry)) for entry in archive.infolist() if not entry.is_dir())


def tar_members(stream: Decompressed, budget: Budget) -> Iterator[Member]:
    with tarfile.open(fileobj=cast(IO[bytes], stream), mode="r|") as archive:
        for entry in archive:
            if entry.isfile():
                yield entry.name, partial(Decompressed, cast(Readable, archive.extractfile(entry)), budget)
    # The checksum of a compressed archive stands at its very end.
    for _ in stream.chunks():
        pass
