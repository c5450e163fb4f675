"""A digest of each of our migrations."""

import hashlib
import inspect

from django.db.migrations.loader import MigrationLoader

from .offered import PACKAGES


def facts():
    for (app, name), migration in MigrationLoader(None).disk_migrations.items():
        if migration.__module__.startswith(PACKAGES):
            source = inspect.getsource(inspect.getmodule(migration))
            yield f"{app}.{name}", [f"sha256 {hashlib.sha256(source.encode()).hexdigest()}"]
