"""Failures that no view answers itself: a busy database, a race, and any error under /api/."""

from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults
from django.views.decorators.csrf import requires_csrf_token

from planning.carriers.api import error_body
from planning.carriers.locks import is_busy
from planning.runs.models import Run
from planning.tables.errors import Fault

RETRY_SECONDS = 10
BUSY = "The database is busy with a long change, such as an import. Try again in a moment."
GONE = "Something that this refers to has just been deleted or put to use. Nothing was saved."
NOT_FOUND = "There is nothing at this address."
FOREIGN_KEY_VIOLATION = "23503"


class ErrorMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not _is_api(request):
            return self.get_response(request)
        if request.content_type != "multipart/form-data" and _is_too_large(request):
            megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 10**6
            return _failure(request, 413, f"A call takes up to {megabytes} MB.")
        response = self.get_response(request)
        if (status := response.status_code) < 400 or _has_our_shape(response):
            return response
        return _failure(request, status, NOT_FOUND if status == 404 else HTTPStatus(status).phrase)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_busy(error):
            return _busy(request)
        if isinstance(error, Run.DoesNotExist):  # Overtaken proposals are deleted at any moment.
            return _failure(request, 409, GONE)
        if isinstance(error, IntegrityError) and (
            getattr(error.__cause__, "sqlstate", "") == FOREIGN_KEY_VIOLATION
            or getattr(error.__cause__, "sqlite_errorname", "") == "SQLITE_CONSTRAINT_FOREIGNKEY"
        ):
            return _failure(request, 409, GONE)
        return None


@requires_csrf_token
def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django takes a session that it could not save for one that was ended."""
    return _busy(request) if is_busy(exception) else defaults.bad_request(request, exception)


def _busy(request: HttpRequest) -> HttpResponse:
    response = _failure(request, 503, BUSY)
    response["Retry-After"] = RETRY_SECONDS
    return response


def _failure(request: HttpRequest, status: int, message: str) -> HttpResponse:
    if _is_api(request):
        return JsonResponse(error_body([Fault(message)]), status=status)
    return HttpResponse(render_to_string("try_again.html", {"message": message}), status=status)


def _is_api(request: HttpRequest) -> bool:
    return f"{request.path_info}/".startswith("/api/")


def _is_too_large(request: HttpRequest) -> bool:
    length = request.headers.get("Content-Length", "")
    return length.isdecimal() and int(length[:20]) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def _has_our_shape(response: HttpResponse) -> bool:
    data = getattr(response, "data", None)
    is_by_a_view = isinstance(data, dict) and "errors" in data
    return is_by_a_view or isinstance(response, JsonResponse)
