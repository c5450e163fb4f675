"""Each URL's name and pattern."""

from django.urls import URLResolver, get_resolver


def facts(patterns=None, namespace="", prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + str(entry.pattern).removeprefix("^").removesuffix("$")
        if not isinstance(entry, URLResolver):
            yield f"{namespace}{entry.name}", [path]
        elif entry.namespace == "admin":  # The routes within it are Django's.
            yield "admin", [path]
        else:
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from facts(entry.url_patterns, inner, path)
