"""Bytes to text."""

import codecs
import re
from contextlib import suppress
from typing import Any

from planning.tables.columns import Context
from planning.tables.errors import Question, TableError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "Western European, DOS",
    "mac-roman": "Western European, Mac",
    "gbk": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
# What Western European text does not have, and other code pages seem to when they are read as it.
_FOREIGN = re.compile(
    r"[^\x00-\x7fà-ïñ-öø-üÀ-ÏÑ-ÖØ-ÜßœŒ€£°²³µ§«»‘’‚“”„–—…\xa0]|[À-ü]{3}|[a-z][£³œ][a-z]|£[^\d\W]"
)
UNKNOWN = "The file is neither text nor a workbook. Save it as “CSV UTF-8” or as XLSX."


def _as_windows(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("as_windows", _as_windows)


def decode(content: bytes, context: Context) -> str:
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    try:
        text = content.decode(marked or _unmarked_utf16(content) or "utf-8-sig")
    except UnicodeDecodeError as error:
        if marked or content.count(0, 0, 4096) > 16:
            raise TableError.of(UNKNOWN) from error
        text = _legacy(content, context)
    return text.replace("\0", "")  # Fixed-width exports pad with it.


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    even, odd = (start[first::2].count(0) > len(start) / 3 for first in (0, 1))
    return None if even == odd else "utf-16-be" if even else "utf-16-le"


def _legacy(content: bytes, context: Context) -> str:
    as_utf8 = content.decode("utf-8-sig", "replace")
    stray = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) >= 2 * stray:
        context.notes.append("The file is in UTF-8, except for some letters in Windows-1252.")
        return content.decode("utf-8-sig", "as_windows")
    with suppress(UnicodeDecodeError):
        is_told = "encoding" in context.inquiry.answers
        if not is_told and not _FOREIGN.search(text := content.decode("cp1252")):
            context.notes.append("The file is read as Windows-1252. Check names with accents.")
            return text
    options, first = {}, len(re.split(rb"[\x80-\xff]", content, maxsplit=1)[0])
    for name, label in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            words = content.decode(name)[max(0, first - 15) : first + 25]
            sample = next(
                (word for word in re.split(r"[,;\t\r\n]", words) if not word.isascii()), ""
            )
            options[name] = f"{label}: {sample}"
    question = Question("encoding", "The file's encoding is not UTF-8. Which reads right?", options)
    return content.decode(context.inquiry.ask(question))
