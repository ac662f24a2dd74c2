"""Decodes a table's text, when its file does not say how."""

from __future__ import annotations

import logging
import re

from hybrid import InputError, files

log = logging.getLogger(__name__)

_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb2312", "big5", "euc_kr"]


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """Decode a file's bytes. UTF-8 and marked files are certain, and a note names the guess at any other."""
    try:
        return files.decode(data, encoding)
    except LookupError:
        raise InputError(f"there is no text encoding named {encoding!r}") from None
    except UnicodeError as error:
        mixed = data.decode(errors="replace")
        if not encoding and 0 < 2 * mixed.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", mixed)):
            line = mixed.partition("\ufffd")[0].count("\n") + 1
            raise InputError(
                f"{name}, line {line}: a damaged character in UTF-8 text; retype it, or give --encoding"
            ) from None
        guess = None if encoding else _guess(data)
        if guess is None:
            raise InputError(
                f"{name}: cannot decode its text ({error}); save it as UTF-8, or give --encoding"
            ) from None
    log.warning("%s is not UTF-8, and was read as %s; if names look wrong, give --encoding", name, guess)
    try:
        return files.decode(data, guess)
    except UnicodeError:  # its byte-order mark promised something else
        raise InputError(f"{name}: its text is damaged; save it again as UTF-8") from None


def _guess(data: bytes) -> str | None:
    # In a Latin script, accented letters stand alone among plain ones. Detectors need more text than a
    # fleet has to tell those pages apart, so we judge them by whether the letters make sense.
    foreign = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\x7e]){3,}", data)))
    if 2 * foreign < len(re.findall(rb"[\x80-\xff]", data)):
        texts = {page: data.decode(page, errors="replace") for page in _LATIN_PAGES}
        page = min(texts, key=lambda page: _oddities(texts[page]))
        return page if "\ufffd" not in texts[page] else None
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[^\s,;|]*[\x80-\xff][^\s,;|]*", data))
    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best() or from_bytes(data).best()
    return best.encoding if best else None


def _oddities(text: str) -> float:
    count = 0.0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        letter, before, after = (match[0], text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1])
        if letter.isalpha():
            count += (letter.isupper() and before.islower()) or letter in "\u0192\u02c6\xaa\xba\xb5"
            count += 0.3 * (letter.islower() and not before.isalpha())  # names begin with capitals
        else:
            count += 5 if letter == "\ufffd" else letter not in "\u2019\xa0" and (before.isalpha() or after.isalpha())
    return count
