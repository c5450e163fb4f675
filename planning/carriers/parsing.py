"""Input to the API within limits, which are checked before any work is done on it."""

import re
from typing import IO, Any

from rest_framework import serializers
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

MAX_DEPTH, MAX_ITEMS = 32, 10_000
TOO_DEEP = f"The JSON is nested more than {MAX_DEPTH} levels deep."
HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


class BoundedJSONParser(JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None
    ) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise ParseError(TOO_DEEP) from None
        _check(data, MAX_DEPTH)
        return data


class BoundedList(serializers.ListField):
    """Its parent counts the items only once it has read them all."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list) and len(data) > (most := self.max_length or MAX_ITEMS):
            self.fail("max_length", max_length=most)
        return super().to_internal_value(data)


class BoundedDict(serializers.DictField):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > MAX_ITEMS:
            raise serializers.ValidationError(f"It takes up to {MAX_ITEMS:,} entries.")
        return super().to_internal_value(data)


def _check(value: Any, levels_left: int) -> None:
    if isinstance(value, str):
        if not value.isascii() and HALF_A_CHARACTER.search(value):
            raise ParseError("A text has a lone surrogate, which is half of a character.")
    elif isinstance(value, dict | list):
        if not levels_left:
            raise ParseError(TOO_DEEP)
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            _check(inner, levels_left - 1)
