import base64
from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from .models import Membership
from .services import membership_of_token


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Membership] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "basic":  # For a client that can be given nothing but an address.
            secret = _password_in(secret)
        elif scheme.lower() not in ("bearer", "token"):
            return None
        membership = membership_of_token(secret.strip())
        if membership is None:
            raise AuthenticationFailed("The token is unknown or has been revoked.")
        return membership.user, membership

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def _password_in(credentials: str) -> str:
    try:
        return base64.b64decode(credentials).decode().partition(":")[2]
    except ValueError:
        return ""


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
