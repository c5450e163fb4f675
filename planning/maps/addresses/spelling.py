"""Names and house numbers as they are compared."""

import re
from itertools import islice, product

from planning.tables.folding import fold

# The first meaning is the one that the index has.
_WORDS = {
    short: tuple(meanings.split())
    for shorts, meanings in {
        "st": "street saint strasse", "sankt": "saint", "ste": "sainte", "rd": "road", "ln": "lane",
        "av ave": "avenue", "bd bld blvd bvd": "boulevard", "dr": "doktor drive docteur",
        "prof": "professor", "sq": "square", "ct": "court", "cl": "close", "cres": "crescent",
        "terr": "terrace", "hwy": "highway", "pkwy": "parkway", "gdns": "gardens", "rte": "route",
        "pl": "platz place plein", "imp": "impasse", "ch": "chemin", "r": "rue r", "g": "g gasse",
        "n": "north n", "s": "south s", "e": "east e", "w": "west w weg",
    }.items()
    for short in shorts.split()
}  # fmt: skip
_ENDINGS = {"str": ("strasse", "straat"), "pl": ("platz", "plein")}
_NUMBER = r"\d{1,5}(?: ?[a-z]\b| ?bis\b| ?ter\b)?(?: ?[-/+;] ?(?:\d{1,5}[a-z]?|[a-z]\b))*"
_NUMBER_LAST = re.compile(rf"(.*?[^\d\s,;/+-])[\s,]*?(?:\b(?:nr|no)\b\.? ?)?({_NUMBER})", re.I)
_NUMBER_FIRST = re.compile(rf"({_NUMBER})[\s,]+(.+)", re.I)
MOST_READINGS = 6


def keys_of(name: str) -> list[str]:
    """With its abbreviations written out in each way that they can be. “Müller” is “Mueller”."""
    text = re.sub(r"(?<=[a-z]{3})g\.", "gasse ", fold(name))
    words = re.findall(r"[^\W_]+", text)
    meanings = [
        _meanings(word, is_first=not at and len(words) > 1) for at, word in enumerate(words)
    ]
    readings = ("".join(reading) for reading in islice(product(*meanings), MOST_READINGS))
    return list(dict.fromkeys(re.sub(r"(?<=[aou])e", "", reading) for reading in readings))


def key_of(name: str) -> str:
    return keys_of(name)[0]


def _meanings(word: str, is_first: bool) -> tuple[str, ...]:
    if word == "st" and is_first:
        return ("saint",)
    if word in _WORDS:
        return _WORDS[word]
    for ending, meanings in _ENDINGS.items():
        if word.endswith(ending):
            return tuple(word.removesuffix(ending) + meaning for meaning in meanings)
    return (word,)


def parts_of(line: str) -> list[str]:
    """At its commas or, with none, after its house number: “Mill Lane 4 Leeds”."""
    joined = re.fullmatch(r"(\D{3,}?\d+[a-z]?) (\d{4,5} \D+|\D{4,})", line.strip())
    return (
        list(joined.groups())
        if joined and "," not in line
        else [p.strip() for p in line.split(",")]
    )


def readings_of(street: str) -> list[tuple[str, str]]:
    """Names with their house numbers. A line may have more, as in “Unit 5, 12 Mill Lane”."""
    found = []
    parts = [" ".join(part.split()) for part in street.split(",")]
    for text in dict.fromkeys([", ".join(parts), *parts]):
        if last := _NUMBER_LAST.fullmatch(text):
            found.append((last[1], last[2]))
        if first := _NUMBER_FIRST.fullmatch(text):
            found.append((first[2], first[1]))
        found.append((text, ""))
    return found


def numbers_in(text: str) -> list[str]:
    """“12-14” and “12;14” are at both numbers."""
    plain = re.sub(r"\s", "", text.lower())
    return list(dict.fromkeys(filter(None, [plain, *re.split(r"[-;,+/]", plain)])))


def digits_of(number: str) -> int | None:
    found = re.match(r"\d{1,9}", number)
    return int(found[0]) if found else None


def postcode_key(postcode: str) -> str:
    """A spreadsheet drops a leading zero."""
    return re.sub(r"^[a-z]{1,2}-|\W", "", postcode.lower()).lstrip("0")
