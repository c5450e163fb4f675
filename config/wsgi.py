import os
from importlib import import_module
from tempfile import SpooledTemporaryFile
from typing import Any

import django
from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from django.db.backends.signals import connection_created

from planning.carriers.locks import wait_at_most
from planning.maps import routers
from planning.tables.reading.limits import MAX_BYTES

from .cli.manage import loading_for_good

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

PATIENCE_MILLISECONDS = 10_000  # A call that waits for a lock holds one of the server's threads.
PIECE = 2**20


class Handler(WSGIHandler):
    def __call__(self, environ: dict[str, Any], start_response: Any) -> Any:
        """Django reads no body without a length, and gunicorn gives none for a chunked one."""
        is_chunked = "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        if environ.get("CONTENT_LENGTH") or not is_chunked:
            return super().__call__(environ, start_response)
        with SpooledTemporaryFile(PIECE) as body:
            while piece := environ["wsgi.input"].read(PIECE):
                body.write(piece)
                if body.tell() > MAX_BYTES + PIECE:
                    start_response("413 Content Too Large", [("Content-Type", "application/json")])
                    return [b'{"errors":[{"message":"It is too large.","field":null,"row":null}]}']
            whole = {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
            body.seek(0)
            return super().__call__(environ | whole, start_response)


def _prepare(connection: Any, **_: Any) -> None:
    wait_at_most(PATIENCE_MILLISECONDS, connection)
    if connection.vendor == "postgresql":
        # The default is for spinning disks. While one carrier's import grows a table, it makes
        # the others' pages read all of that table, and not their own rows by an index.
        connection.connection.execute(
            "SELECT set_config(name, '1.1', false) FROM pg_settings"
            " WHERE name = 'random_page_cost' AND source = 'default'"
        )


connection_created.connect(_prepare)
routers.wait_at_most(PATIENCE_MILLISECONDS / 1000)
with loading_for_good():
    django.setup(set_prefix=False)
    import_module(settings.ROOT_URLCONF)
    application = Handler()
