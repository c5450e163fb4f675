from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User

from planning.carriers.services import may_enter


class Backend(ModelBackend):
    def authenticate(
        self, request: Any, username: str | None = None, password: str | None = None, **kwargs: Any
    ) -> Any:
        """In any case. Version 0.1.0 allowed capitals, and names that differ in nothing else."""
        if username:
            named = User.objects.filter(username__iexact=username)
            known = list(named.values_list("username", flat=True))
            username = username if username in known else min(known, default=username)
        return super().authenticate(request, username, password, **kwargs)

    def user_can_authenticate(self, user: Any) -> bool:
        return may_enter(user)
