import gc
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

# With Python's 700, collecting takes a sixth of the time that accepting a large batch does.
NEW_OBJECTS_PER_COLLECTION = 50_000


def manage(arguments: Sequence[str]) -> None:
    from django.core.management import execute_from_command_line
    from django_scopes import scopes_disabled

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    spans_carriers = bool(arguments) and arguments[0] in ("dumpdata", "loaddata")
    with scopes_disabled() if spans_carriers else nullcontext():
        execute_from_command_line(["manage.py", *arguments])


def set_up_django() -> None:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    with loading_for_good():
        django.setup()


@contextmanager
def loading_for_good() -> Iterator[None]:
    """For what lasts as long as the process. The collector would walk through it many times."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(NEW_OBJECTS_PER_COLLECTION)
        gc.enable()
