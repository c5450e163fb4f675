"""Texts as they are compared."""

import re
import unicodedata

# Unicode takes these for letters of their own, and not for letters with an accent.
_STROKED = str.maketrans("øłđħı", "oldhi")


def fold(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_STROKED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def key(text: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", fold(text))
