"""What callers rely on in a Python name. Where it is defined by now does not count."""

import dataclasses
import inspect
from enum import Enum
from importlib import import_module

from django.db import models
from django.dispatch import Signal

from .facts import REQUIRED, one_of
from .offered import PACKAGES

# Django derives these from the fields.
GENERATED = ("get_next_by_", "get_previous_by_", "DoesNotExist", "MultipleObjectsReturned", "Meta")


def facts(names):
    for name in names:
        module, _, attribute = name.rpartition(".")
        try:
            value = getattr(import_module(module), attribute)
        except (ImportError, AttributeError):
            continue  # The comparison reports it as gone.
        package = module.rpartition(".")[0]
        is_described_there = f"{package}.{attribute}" in names and package.endswith(".models")
        yield from [(name, [])] if is_described_there else of_value(name, value)


def of_value(name, value):
    if inspect.isclass(value):
        yield from _class(name, value)
    elif inspect.isroutine(value):
        yield name, ["callable"]
        yield from _parameters(name, value)
    else:
        yield name, [isinstance(value, Signal) and "signal"]


def _parameters(name, function):
    parameters = inspect.signature(function).parameters.values()
    for position, parameter in enumerate((p for p in parameters if p.name != "self"), 1):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            yield f"{name} > {'*' if parameter.kind == parameter.VAR_POSITIONAL else '**'}", []
            continue
        traits = [
            parameter.kind != parameter.KEYWORD_ONLY and f"position {position}",
            parameter.kind != parameter.POSITIONAL_ONLY and "keyword",
            parameter.default is parameter.empty and REQUIRED,
        ]
        yield f"{name} > {parameter.name}", traits


def _class(name, kind):
    yield name, ["class"]
    fields = {}
    if issubclass(kind, Enum):
        fields = {key: one_of([member.value]) for key, member in kind.__members__.items()}
    elif issubclass(kind, models.Model):
        fields = dict(_model_fields(kind))
    else:
        if dataclasses.is_dataclass(kind):
            fields = {field.name: [] for field in dataclasses.fields(kind)}
        if inspect.isfunction(kind.__init__):
            yield from _parameters(name, kind.__init__)
    for field, traits in fields.items():
        yield f"{name} > {field}", traits
    ours = [b for b in kind.__mro__ if b is kind or b.__module__.startswith(PACKAGES)]
    for member in {member for base in ours for member in vars(base)} - fields.keys():
        if not (member.startswith(("_", *GENERATED)) or member.removesuffix("_id") in fields):
            # Statically, since a manager cannot be read outside a carrier's scope.
            value = inspect.getattr_static(kind, member)
            is_method = inspect.isfunction(value) or isinstance(value, classmethod | staticmethod)
            yield from of_value(f"{name} > {member}", getattr(kind, member) if is_method else None)


def _model_fields(model):
    for field in model._meta.get_fields():
        # By table, which stays the same when a model moves to another app.
        target = field.related_model and f"to {field.related_model._meta.db_table}"
        if isinstance(field, models.ForeignObjectRel):
            yield field.get_accessor_name(), [target]
        else:
            is_filled = field.null or field.blank or field.has_default() or field.has_db_default()
            is_required = not (is_filled or field.empty_strings_allowed or field.many_to_many)
            yield field.name, ["field", target, is_required and REQUIRED]
