"""The OpenAPI schema with its references resolved, so that a component's name does not count."""

from drf_spectacular.generators import SchemaGenerator

from .facts import LIMITED, REQUIRED, one_of

# These follow the range of the database's integers.
WIDTHS = ("int32", "int64")


def facts():
    return of_schema(SchemaGenerator().get_schema(public=True))


def of_schema(document):
    components = document.get("components", {}).get("schemas", {})
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield from _operation(f"{method.upper()} {path}", operation, components)


def _operation(name, operation, components):
    yield name, [operation.get("operationId")]
    for parameter in operation.get("parameters", ()):
        subject = f"{name} > {parameter['in']} {parameter['name']}"
        yield subject, [parameter.get("required") and REQUIRED]
        yield from _value(subject, parameter["schema"], components, is_input=True)
    bodies = {"body": operation["requestBody"]} if "requestBody" in operation else {}
    for key, body in (bodies | operation["responses"]).items():
        subject, content = f"{name} > {key}", body.get("content", {})
        yield subject, [*content, body.get("required") and REQUIRED]
        for media in content.values():
            yield from _value(subject, media.get("schema", {}), components, key == "body")


def _value(subject, schema, components, is_input, within=()):
    def inner(name, part, *entered):
        return _value(name, part, components, is_input, (*within, *entered))

    if component := schema.get("$ref", "").rpartition("/")[2]:
        yield from () if component in within else inner(subject, components[component], component)
    yield subject, [schema.get("type"), *one_of(schema.get("enum", ()))]
    yield subject, [schema.get("format") not in WIDTHS and schema.get("format")]
    yield subject, [schema.get("nullable") and ("nullable" if is_input else "!nullable")]
    yield subject, [is_input and "enum" in schema and LIMITED]
    for key in ("allOf", "oneOf", "anyOf"):
        for part in schema.get(key, ()):
            yield from inner(subject, part)
    for key, name in (("items", "[]"), ("additionalProperties", "*")):
        if isinstance(schema.get(key), dict):
            yield from inner(f"{subject} > {name}", schema[key])
    for name, part in schema.get("properties", {}).items():
        field, is_required = f"{subject} > {name}", name in schema.get("required", ())
        yield field, [is_required and REQUIRED if is_input else not is_required and "!omissible"]
        yield from inner(field, part)
