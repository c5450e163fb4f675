"""The server's API, as far as a bidder needs it."""

import json
import time
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

TIMEOUT_SECONDS = 60
READ_ATTEMPTS = 4


class PortalError(Exception):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class _NoRedirects(HTTPRedirectHandler):
    """A redirect would take the token along to wherever it points."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


@dataclass(frozen=True)
class Portal:
    server: str
    token: str

    @property
    def is_local(self) -> bool:
        return urlsplit(self.server).hostname in ("localhost", "127.0.0.1", "::1")

    def get(self, path: str) -> Any:
        """Tries again when the server is away for a moment: a round can take hours."""
        for attempt in range(1, READ_ATTEMPTS):
            try:
                return self.send("GET", path)
            except PortalError as error:
                if error.status and error.status < 500 and error.status != 429:
                    raise
                time.sleep(attempt)
        return self.send("GET", path)

    def send(self, method: str, path: str, body: object = None) -> Any:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        opener = build_opener(_NoRedirects, ProxyHandler({} if self.is_local else None))
        try:
            request = Request(
                f"{self.server.rstrip('/')}/api/v1/{path}", data, headers, method=method
            )
            with opener.open(request, timeout=TIMEOUT_SECONDS) as reply:
                return json.load(reply)
        except HTTPError as error:
            raise PortalError(f"The server says: {_reason(error)}", error.code) from error
        except (OSError, HTTPException, ValueError) as error:
            raise PortalError(f"No answer from Groupage at {self.server}: {error}") from error


def _reason(error: HTTPError) -> str:
    try:
        return " ".join(entry["message"] for entry in json.load(error)["errors"])
    except (ValueError, KeyError, TypeError):
        return f"{error.code} {error.reason}"
