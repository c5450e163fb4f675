"""Finding a text whatever its case and accents, alike on both databases.

SQLite knows the case of ASCII alone, and PostgreSQL needs an extension for accents. Both can match
a set of characters, so each letter of the text becomes the set of its forms.
"""

from collections import defaultdict
from functools import cache
from typing import Any

from django.db.models import CharField, JSONField, Lookup

from planning.tables.folding import fold

LONGEST = 200
LAST_LETTER = 0x1FFF  # Latin, Greek and Cyrillic end here. Later scripts have no case.
VALUES_ON_POSTGRESQL = (
    "(SELECT item #>> '{{}}' AS value FROM jsonb_path_query({}, 'strict $.**{{1}}') item) items"
)


@CharField.register_lookup
@JSONField.register_lookup
class Mentions(Lookup):
    """In a JSON field, it looks at the values of the object or the list."""

    lookup_name = "mentions"
    prepare_rhs = False

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        sets = (f"[{forms}]" if forms[1:] or forms in "*?[" else forms for forms in self._letters())
        return self._matching(compiler, "GLOB", f"*{''.join(sets)}*", "json_each({})")

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        sets = (f"[{forms}]" if forms[1:] else f"\\U{ord(forms):08x}" for forms in self._letters())
        return self._matching(compiler, "~", "".join(sets), VALUES_ON_POSTGRESQL)

    def _letters(self) -> list[str]:
        return [_forms().get(letter, letter) for letter in fold(self.rhs)[:LONGEST]]

    def _matching(
        self, compiler: Any, operator: str, pattern: str, each: str
    ) -> tuple[str, list[Any]]:
        column, parameters = compiler.compile(self.lhs)
        is_json = isinstance(self.lhs.output_field, JSONField)
        text = "value" if is_json else column
        text = f"REPLACE({text}, 'ß', 'ss')" if "ss" in fold(self.rhs) else text
        condition = f"{text} {operator} %s"
        if is_json:
            in_any = f"EXISTS (SELECT 1 FROM {each.format(column)} WHERE {condition})"
            condition = f"({column} <> '{{}}' AND {in_any})"
        return condition, [*parameters * (1 + is_json), pattern]


@cache
def _forms() -> dict[str, str]:
    found: dict[str, str] = defaultdict(str)
    for letter in filter(str.isalpha, map(chr, range(LAST_LETTER + 1))):
        found[fold(letter)[:1] if letter == "ß" else fold(letter)] += letter
    return dict(found)
