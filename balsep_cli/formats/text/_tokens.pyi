from balsep_cli.arrays import Amounts, Indices

REAL: int
WORD: int

def count_byte(text: bytes, byte: int) -> int: ...
def split(
    text: bytearray,
    delimiter: int,
    is_mark: bytes | bytearray,
    quotes: bool,
    marks_start_names: bool,
    starts: Indices,
    ends: Indices,
    row_ptr: Indices,
    row_line: Indices,
) -> tuple[int, int, int, int]: ...
def parse_numbers(text: bytearray, starts: Indices, ends: Indices, values: Amounts) -> None: ...
def decode_fields(text: bytearray, starts: Indices, ends: Indices) -> list[str]: ...
def join_numbers(values: Amounts, row_ptr: Amounts, text: bytearray) -> int: ...
