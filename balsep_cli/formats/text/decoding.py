"""From bytes in any common encoding, with any line ends, to UTF-8 with line feeds."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from balsep_cli.errors import InputError, NotAGraphError
from balsep_cli.formats.text.line_ends import LineEnds

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
# Random bytes hold about 10% control characters, and text next to none.
_MAX_CONTROL_SHARE = 0.04
# Where Python's surrogateescape puts each byte that is not UTF-8. Five bytes have no Windows-1252 letter.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
# Western words hold an accent or two in a row. Longer runs come from another script's code page.
_FOREIGN_RUN = re.compile("[\udc80-\udcff]{3}")
_BINARY = "the file holds binary data, not text", "Give a graph file; balsep info --help lists the formats."
_GUESS_WARNING = "the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"


def decoded_chunks(chunks: Iterator[bytes], warnings: list[str], ends: LineEnds) -> Iterator[bytes]:
    first = next(chunks, b"")
    encoding = _detect_encoding(first)
    held = b""
    try:
        for chunk in _as_utf8(chain([first], chunks), encoding, warnings):
            chunk = held + chunk
            # A line end may go on in the next chunk.
            cut = max(len(chunk.rstrip(b"\r")), len(chunk) - 2)
            line, chunk, held = ends.line, ends.unified(chunk[:cut]), chunk[cut:]
            if (nul := chunk.find(b"\0")) >= 0:
                raise InputError(*_BINARY, line=line + chunk.count(b"\n", 0, nul))
            # DOS ends a text file with Ctrl-Z.
            yield chunk.removesuffix(b"\x1a")
    except UnicodeError:
        raise InputError(
            f"the text is truncated, or is not valid {encoding.upper()}", "Save it again as UTF-8."
        ) from None
    yield ends.unified(held)


def _detect_encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # UTF-16 with no mark: digits, separators and line ends put zeros in every second byte.
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(min(len(start), 4096) / 8, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(start) - len(start.translate(None, _CONTROLS)) > max(1, _MAX_CONTROL_SHARE * len(start)):
        raise NotAGraphError(*_BINARY)
    declared = _XML_ENCODING.match(start)
    return _declared_encoding(declared[1].decode()) if declared else "utf-8"


def _declared_encoding(name: str) -> str:
    try:
        # A declaration that we could read as ASCII is not in UTF-16, whatever it says.
        truthful = b"<?xml ".decode(name, "replace") == "<?xml "
    except (LookupError, UnicodeError):
        raise InputError(f"the encoding {name} is unknown", "Save the file as UTF-8.", line=1) from None
    name = codecs.lookup(name).name
    return name if truthful and name != "ascii" else "utf-8"


def _as_utf8(chunks: Iterator[bytes], encoding: str, warnings: list[str]) -> Iterator[bytes]:
    """Bytes that are not UTF-8 are read as Windows-1252, so a file that mixes the two reads well too."""
    utf8 = encoding == "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)("surrogateescape" if utf8 else "strict")
    for chunk in chain(chunks, [b""]):
        if utf8 and chunk.isascii() and not decoder.getstate()[0]:
            yield chunk
            continue
        text = decoder.decode(chunk, final=not chunk)
        if _GUESS_WARNING not in warnings and _FOREIGN_RUN.search(text):
            warnings.append(_GUESS_WARNING)
        text = _STRAY_BYTES.sub(lambda stray: stray[0].translate(_WINDOWS_1252), text)
        # Files that were joined hold byte-order marks in the middle too.
        yield text.replace("\ufeff", "").encode()
