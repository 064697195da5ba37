"""The one place where users' files are read and decoded."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass

from trussdsl.diagnostics import InputError, Source, Span, input_error
from trussdsl.language.messages import did_you_mean
from trussdsl.language.sizes import MAX_FILE_BYTES
from trussdsl.stock.workbook import read_workbook

LIBRARY = "std:"  # begins the name of a source that comes with the package
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, and the older .xls
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as `surrogateescape` decodes one
_NOT_ASCII = re.compile("[^\0-\x7f\udc80-\udcff]")
# In Windows-1252, a letter before quotes or no-break spaces, as in „Fuß“, is UTF-8 by chance.
_UTF8_BY_CHANCE = re.compile(rb"[\xc9\xd7\xdf\xe0\xe1\xe3-\xef][\x92-\x94\xa0\xab\xbb]+")


@dataclass(frozen=True, eq=False)
class GuessedSource(Source):
    """Not Unicode, so read as Windows-1252, though the bytes may mean another code page."""

    sample: str  # a word that another code page would spell otherwise
    looks_western: bool


@dataclass(frozen=True, eq=False)
class SetSource(Source):
    """A model's text, with the expressions that replace some of its parameters."""

    parameters: dict[str, str]


def is_from_library(span: Span) -> bool:
    return span.source.name.startswith(LIBRARY)


def read_source(path: str | os.PathLike[str], max_bytes: int = MAX_FILE_BYTES) -> Source:
    """Read a text file in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends."""
    name = os.fspath(path)
    return _decoded(_read_bytes(name, max_bytes), name, max_bytes)


def read_sheets(path: str | os.PathLike[str]) -> tuple[Source, ...]:
    """What `read_table` takes: the text of a CSV file, or each `Sheet` of a workbook."""
    name = os.fspath(path)
    content = _read_bytes(name, MAX_FILE_BYTES)
    if content.startswith(_WORKBOOK_MARKS) or name.lower().endswith((".xlsx", ".xlsm")):
        return read_workbook(content, name)
    source = _decoded(content, name, MAX_FILE_BYTES)
    if not source.text.isascii() and b"\0" not in content and not _is_utf8(content):
        # Western words seldom have three accents running, or a sign between their letters.
        odd = re.search(r"[À-ÿ]{3}|[^\0-\x7f]{4}|[a-zA-Z][£¥³¹¼¾¿][a-z]", source.text)
        found = odd or _NOT_ASCII.search(source.text)
        assert found
        before = re.split(r"[\s,;]", source.text[max(0, found.start() - 20) : found.start()])
        after = re.split(r"[\t\n ,;]", source.text[found.start() : found.start() + 20])
        source = GuessedSource(name, source.text, before[-1] + after[0], not odd)
    return (source,)


def _is_utf8(content: bytes) -> bool:
    return not _STRAY_BYTE.search(content.decode("utf-8", "surrogateescape"))


def _read_bytes(name: str, max_bytes: int) -> bytes:
    try:
        with open(name, "rb") as file:
            content = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise input_error(f"there is no file `{name}`", hint=_similar_file(name)) from None
    except (OSError, ValueError) as error:
        if os.path.isdir(name):
            raise input_error(f"`{name}` is a folder, not a file") from None
        reason = getattr(error, "strerror", None) or str(error)
        raise input_error(f"cannot read `{name}`: {reason.lower()}") from None
    if len(content) > max_bytes:
        raise _too_large(name, max_bytes)
    return content


def _decoded(content: bytes, name: str, max_bytes: int) -> Source:
    try:
        text = _decode(content, name)
    except UnicodeDecodeError:
        raise _not_text(name) from None
    if "\0" in text:
        raise _not_text(name)
    return text_source(text, name, max_bytes)


def text_source(text: str, name: str, max_bytes: int = MAX_FILE_BYTES) -> Source:
    """A source from text in memory, without a byte-order mark and with line feeds only."""
    if len(text) > max_bytes:
        raise _too_large(name, max_bytes)
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS tools end a file with Ctrl-Z
    return Source(name, text.replace("\r\n", "\n").replace("\r", "\n"))


def _decode(content: bytes, name: str) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    # Unmarked UTF-16 shows in the zero bytes of its ASCII characters.
    even_zeros, odd_zeros = content[0::2].count(0), content[1::2].count(0)
    if 8 * max(even_zeros, odd_zeros) > len(content):
        return content.decode("utf-16-le" if odd_zeros > even_zeros else "utf-16-be")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        if b"\0" not in content:
            _refuse_mixed(content, name)
        return content.decode("windows-1252")


def _refuse_mixed(content: bytes, name: str) -> None:
    """Either reading of a file that is partly UTF-8 would garble some of its names."""
    text = content.decode("utf-8", "surrogateescape")
    if all(_UTF8_BY_CHANCE.fullmatch(found[0].encode()) for found in _NOT_ASCII.finditer(text)):
        return
    text = text_source(text, name, len(text)).text
    stray = _STRAY_BYTE.search(text)
    assert stray  # or it would have been UTF-8
    span = Span(Source(name, _STRAY_BYTE.sub("\ufffd", text)), *stray.span())
    message = f"the file is only partly UTF-8: the byte 0x{ord(stray[0]) & 0xFF:02X} is not"
    hint = "type this character again and save as UTF-8; convert a file in another code page"
    raise input_error(message, span, hint)


def _similar_file(name: str) -> str | None:
    folder, file_name = os.path.split(name)
    try:
        return did_you_mean(file_name, sorted(os.listdir(folder or ".")), cutoff=0.75)
    except OSError:
        return None


def _too_large(name: str, max_bytes: int) -> InputError:
    return input_error(f"`{name}` is larger than the limit of {max_bytes / 1e6:g} MB")


def _not_text(name: str) -> InputError:
    message = f"`{name}` is not a text file in UTF-8, UTF-16 or Windows-1252"
    return input_error(message, hint="save it as plain text in UTF-8")
