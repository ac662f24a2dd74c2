"""Reads and writes users' files, however they were saved. Models and commands share it."""

from __future__ import annotations

import codecs
import importlib
import io
import json
import os
import re
import sys
import zlib
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from .core import limits
from .errors import InputError, UnsupportedError

__all__ = [
    "AnyPath",
    "blaming",
    "check_writable",
    "decode",
    "display_name",
    "parse_json",
    "read_bytes",
    "require_version",
    "write_atomically",
]

AnyPath = str | os.PathLike[str]
_UNMEASURED_BYTES = 2**27
_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_MAGIC = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", **{b"BZh%d1AY" % size: "bz2" for size in range(1, 10)}}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def display_name(path: AnyPath) -> str:
    """Name a file for a message.

    Args:
        path: The file, or "-".

    Returns:
        The path as text, or "standard input".
    """
    return "standard input" if path == "-" else os.fspath(path)


def format_suffix(path: AnyPath) -> str:
    """The extension that names the format, behind any that names a compression."""
    name = Path(os.fspath(path).lower())
    return Path(name.stem).suffix if name.suffix in _COMPRESSORS else name.suffix


def read_bytes(path: AnyPath, limit: int | None = None) -> bytes:
    """Read a file, and decompress it if it is gzip, bzip2 or xz.

    Args:
        path: The file. "-" is standard input.
        limit: The most bytes to accept after decompression. By default, a thousand million.

    Returns:
        The content.

    Raises:
        InputError: The file cannot be read, is damaged or is too large.
    """
    limit = limit or limits.MAX_FILE_BYTES
    try:
        if path == "-":
            data = _read_at_most(sys.stdin.buffer, limit)
        else:
            with Path(path).open("rb") as file:
                limits.require_at_most(os.fstat(file.fileno()).st_size, limit, "bytes")
                data = _read_at_most(file, limit)
        return _decompressed(data, limit)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {display_name(path)}: {getattr(error, 'strerror', None) or error}") from None


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode a text file. A byte-order mark decides, then `encoding`, then UTF-16's zeros, and then UTF-8.

    Args:
        data: The file's bytes.
        encoding: The codec for text without a byte-order mark.

    Returns:
        The text, with `\\n` line ends.

    Raises:
        UnicodeDecodeError: The bytes do not fit, so that the caller can choose what to try next.
    """
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    text = data.decode(marked or encoding or _unmarked_utf16(data[:4096]) or "utf-8").lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def parse_json(text: str) -> dict[str, Any]:
    """Parse a JSON object. A whole number may be written as 8.0.

    Args:
        text: The document.

    Returns:
        The object.

    Raises:
        InputError: It is no valid JSON object, or a key stands twice.
    """

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).most_common(1):
            if count > 1:
                raise ValueError(f"the key {key!r} stands twice")
        return dict(pairs)

    def number(word: str) -> float:
        return int(float(word)) if float(word).is_integer() else float(word)

    # Pasted from a page or a mail, its indentation may be of spaces that JSON does not know.
    text = (
        re.sub(r'("(?:[^"\\]|\\.)*+")|[^\S \t\r\n]', lambda found: found[1] or " ", text)
        if not text.isascii()
        else text
    )
    try:
        document = json.loads(text, parse_float=number, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError("expected a JSON object")
    return document


def require_version(document: dict[str, Any], kind: str, version: int) -> None:
    """Check that a JSON document does not claim another format or version.

    Args:
        document: The parsed object.
        kind: The expected value of its "format".
        version: The expected value of its "version".

    Raises:
        InputError: It states another.
    """
    if document.get("format", kind) != kind:
        raise InputError(f"expected the format {kind!r}, found {document['format']!r}")
    if document.get("version", version) != version:
        raise InputError(f"this release reads version {version} of {kind}, not {document['version']!r}")


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put a file's name before the message of any InputError from this block.

    Args:
        name: The name, as from `display_name`.

    Raises:
        InputError: The block has raised one.
    """
    try:
        yield
    except InputError as error:
        raise (type(error) if isinstance(error, UnsupportedError) else InputError)(f"{name}: {error}") from None


def check_writable(path: AnyPath) -> None:
    """Find out before a long solve whether its result could be written.

    Args:
        path: The file to be written. It is left as it is.

    Raises:
        InputError: It is a folder, or its folder cannot be written to.
    """
    if Path(path).is_dir():
        raise InputError(f"cannot write {os.fspath(path)}: it is a folder")
    _write_beside(path, b"").unlink()


def write_atomically(path: AnyPath, data: bytes) -> None:
    """Replace a file whole or not at all.

    Args:
        path: The file. It is compressed if its name ends in .gz, .bz2 or .xz.
        data: Its new content.

    Raises:
        InputError: It cannot be written.
    """
    if compressor := _COMPRESSORS.get(Path(path).suffix.lower()):
        data = importlib.import_module(compressor).compress(data)
    draft, target = _write_beside(path, data), Path(path).resolve()
    try:
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def _write_beside(path: AnyPath, data: bytes) -> Path:
    draft = Path(path).resolve().with_name(f".hybrid-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        if draft.exists():
            draft.unlink()
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
    return draft


def _chunks(file: BinaryIO, limit: int) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(2**18):
        if (size := size + len(chunk)) > limit:
            raise InputError(f"its content exceeds the limit of {limit:,} bytes")
        yield chunk


def _read_at_most(file: BinaryIO, limit: int) -> bytes:
    buffer = io.BytesIO()
    buffer.writelines(_chunks(file, limit))
    return buffer.getvalue()


def _decompressed(data: bytes, limit: int) -> bytes:
    name = next((name for magic, name in _MAGIC.items() if data.startswith(magic)), None)
    if name is None:
        return data
    module = importlib.import_module(name)
    try:
        with module.open(io.BytesIO(data)) as file:
            with suppress(InputError):
                return _read_at_most(file, min(limit, _UNMEASURED_BYTES))
            file.seek(0)
            deque(_chunks(file, limit), maxlen=0)  # measure it first, so that a bomb costs no memory
            file.seek(0)
            return _read_at_most(file, limit)
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        raise InputError(f"its compression is damaged ({error})") from None


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if 8 * max(even, odd) <= len(head):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
