"""What every API view shares: the token's carrier in scope, roles, paging and one error shape."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Any, cast

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.pagination import PageNumberPagination
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from planning.tables.errors import Fault, TableError

from .access import NO_PRICES
from .actors import Source, acting_as
from .errors import Doubted, Refused
from .models import Membership, Role
from .scoping import carrier_scope

EXTENSION = OpenApiParameter("extension", str, "path", enum=["csv", "xlsx"])


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class CarrierViewSet(GenericViewSet[Any]):
    pagination_class: type[Pages] | None = Pages
    lookup_value_converter = "uuid"
    lookup_url_kwarg = "id"
    role_to_read, role_to_write = Role.VIEWER, Role.DISPATCHER

    @property
    def is_priced(self) -> bool:
        return False

    @property
    def membership(self) -> Membership:
        return cast(Membership, self.request.auth)

    @property
    def is_describing(self) -> bool:
        """True while the schema is written, with no carrier in scope."""
        return getattr(self, "swagger_fake_view", False)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self._scope:
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self._scope.enter_context(carrier_scope(self.membership.carrier))
        self._scope.enter_context(timezone.override("UTC"))
        name, sees_prices = self.membership.user.username, self.membership.sees_prices
        self._scope.enter_context(acting_as(Source.API, name, sees_prices))
        if self.is_priced and not sees_prices:
            raise PermissionDenied(NO_PRICES)
        role = self.role_to_read if request.method in SAFE_METHODS else self.role_to_write
        if not self.membership.may_act_as(role):
            raise PermissionDenied(f"This needs the role of {role}.")

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Doubted):
            fault = Fault(f"{exc} If so, send it again with confirmed=true.", "confirmed")
            return Response(error_body([fault]), status.HTTP_409_CONFLICT)
        if isinstance(exc, Refused):
            return Response(error_body([Fault(str(exc))]), status.HTTP_409_CONFLICT)
        if isinstance(exc, TableError):
            return Response(error_body(exc.faults), status.HTTP_400_BAD_REQUEST)
        response = super().handle_exception(exc)
        response.data = error_body(_faults_in(response.data))
        return response

    def validated(self, serializer_class: type[Any], data: Any = None) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data if data is None else data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


def file_export(detail: bool) -> Callable[[Any], Any]:
    """Makes a method the route `export/csv/` and `export/xlsx/`."""
    describe = extend_schema(parameters=[EXTENSION], responses={(200, "*/*"): OpenApiTypes.BINARY})
    route = action(detail=detail, url_path="export/<slug:extension>")
    return lambda method: describe(route(method))


def error_body(faults: Iterable[Fault]) -> dict[str, Any]:
    return {"errors": list(map(as_error, faults))}


def as_error(fault: Fault) -> dict[str, Any]:
    title = {"title": fault.title} if fault.title else {}
    return {"message": _message(fault), "field": fault.column, "row": fault.row, **title}


def _message(fault: Fault) -> str:
    return (
        f"{fault.message} Send {fault.question.hint('read=')}." if fault.question else fault.message
    )


def _faults_in(detail: Any, field: str | None = None) -> Iterator[Fault]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            is_general = name in ("detail", "non_field_errors") or not isinstance(name, str)
            yield from _faults_in(inner, field if is_general else name)
    elif isinstance(detail, list):
        for inner in detail:
            yield from _faults_in(inner, field)
    else:
        yield Fault(str(detail), field)
