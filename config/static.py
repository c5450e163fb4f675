"""Static files named by their content, so that a browser keeps each until it changes.

The names are worked out as the server runs, which spares an installation `collectstatic`.
"""

import hashlib
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from whitenoise.middleware import WhiteNoiseMiddleware

DIGEST = re.compile(r"\.[0-9a-f]{12}(?=\.\w+$)")
FOR_EVER = "max-age=31536000, public, immutable"


class Storage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        return super().url(name if settings.DEBUG or not name else by_content(name))


class Middleware(WhiteNoiseMiddleware):
    def __call__(self, request: HttpRequest) -> Any:
        asked = request.path_info.removeprefix(self.static_prefix)
        plain = DIGEST.sub("", asked)
        if asked in (plain, request.path_info) or by_content(plain) != asked:
            return super().__call__(request)
        request.path_info = self.static_prefix + plain
        response = super().__call__(request)
        response["Cache-Control"] = FOR_EVER
        return response


@lru_cache(maxsize=1000)
def by_content(name: str) -> str:
    found, (stem, dot, extension) = finders.find(name), name.rpartition(".")
    if not dot or not isinstance(found, str) or not Path(found).is_file():
        return name
    digest = hashlib.sha256(Path(found).read_bytes()).hexdigest()[:12]
    return f"{stem}.{digest}.{extension}"
