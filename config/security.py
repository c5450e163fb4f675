from typing import Any

from django.contrib.auth.backends import ModelBackend

from planning.carriers.services import may_enter


class Backend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return may_enter(user)
