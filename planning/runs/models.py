from datetime import timedelta
from functools import cached_property
from typing import Any, Self
from uuid import UUID

import msgspec
from django.conf import settings
from django.db import models
from django.db.models.functions import Cast
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.models import Private

from . import clock
from .planners import PLANNERS, Planner

# Of `input` and `result`. A change that old rows do not fit needs a new number and a migration.
FORMAT_VERSION = 1
MAX_SEED = 2**31 - 1


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"
    STOPPED = "stopped"
    REFUSED = "refused"  # The input cannot be planned.
    FAILED = "failed"  # Our fault.


ACTIVE = (Status.QUEUED, Status.RUNNING)


class Run(Private):
    planner_key = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    started_by = models.CharField(max_length=150)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    input = models.JSONField()
    seed = models.PositiveIntegerField(default=0)
    is_quick = models.BooleanField(default=False)

    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED)
    # Counts the claims, so it also tells the present worker from one that lost its lease.
    attempt = models.PositiveSmallIntegerField(default=0)
    lapses = models.PositiveSmallIntegerField(default=0)
    # Running: when the lease lapses. Queued: when the message counts as lost.
    deadline = models.DateTimeField(null=True)
    stop_requested = models.BooleanField(default=False)
    phase = models.CharField(max_length=100, blank=True)
    progress = models.FloatField(default=0)
    best_cost = models.FloatField(null=True)
    unserved = models.PositiveIntegerField(default=0)

    result = models.JSONField(null=True)
    summary = models.TextField(blank=True)  # Empty until there is a result.
    error = models.TextField(blank=True)
    ended_at = models.DateTimeField(null=True)
    accepted_at = models.DateTimeField(null=True)
    accepted_by = models.CharField(max_length=150, blank=True)
    accept_by = models.DateTimeField(null=True)  # When the first of its work has to leave.
    revision = models.PositiveIntegerField(default=0)  # Counts the changes made to it by hand.
    discarded_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["carrier", "-created_at"]),
            models.Index(fields=["status", "deadline"]),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse(
            self.planner.result_page if self.has_result else "runs:detail", args=[self.pk]
        )

    def refresh_from_db(
        self, using: Any = None, fields: Any = None, from_queryset: Any = None
    ) -> None:
        if fields is None:  # A load list's result changes in place.
            vars(self).pop("typed_result", None)
        super().refresh_from_db(using, fields, from_queryset)

    @classmethod
    def headers(cls) -> models.QuerySet[Self]:
        """Runs without their bulky input and result."""
        return cls.objects.defer("input", "result")

    @classmethod
    def with_result(cls, id: UUID, planner_key: str) -> Self:
        return get_object_or_404(cls.objects.exclude(summary=""), pk=id, planner_key=planner_key)

    @property
    def planner(self) -> Planner[Any, Any]:
        return PLANNERS[self.planner_key]

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def has_result(self) -> bool:
        return bool(self.summary)

    @property
    def state(self) -> str:
        """The status as a dispatcher thinks of it."""
        if self.accepted_at:
            return "accepted"
        if self.discarded_at:
            return "discarded"
        if not self.is_undecided:
            return self.status
        if clock.is_what_if(self.accept_by, self.created_at):
            return "what-if"
        return "expired" if clock.has_left(self.accept_by) else "proposal"

    @property
    def is_undecided(self) -> bool:
        is_decided = self.accepted_at or self.discarded_at
        return self.has_result and self.planner.accept is not None and not is_decided

    @property
    def why_not_acceptable(self) -> str:
        """As far as the run itself can tell. Its planner checks the rest on accepting."""
        if self.discarded_at:
            return "This proposal has been discarded. Plan again."
        return "" if self.accepted_at else clock.why_too_late(self.accept_by, self.created_at)

    def _decoded(self, field: str, kind: Any) -> Any:
        if self.format_version > FORMAT_VERSION:
            raise Refused("This run was stored by a later version of Groupage.")
        if field not in self.get_deferred_fields():
            return msgspec.convert(getattr(self, field), kind)
        # Faster than by way of Python's dictionaries.
        texts = Run.objects.values_list(Cast(field, models.TextField()), flat=True)
        return msgspec.json.decode(texts.get(pk=self.pk) or "null", type=kind)

    @cached_property
    def typed_input(self) -> Any:
        return self._decoded("input", self.planner.input_type)

    @cached_property
    def typed_result(self) -> Any:
        return self._decoded("result", self.planner.result_type)


class Worker(models.Model):
    """A worker's sign of life."""

    name = models.CharField(max_length=300, primary_key=True)
    slots = models.PositiveSmallIntegerField()
    started_at = models.DateTimeField(auto_now_add=True)
    seen_at = models.DateTimeField()
    is_compiling = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def alive(cls) -> models.QuerySet[Self]:
        silence = timedelta(seconds=settings.LEASE_SECONDS)
        return cls.objects.filter(seen_at__gt=timezone.now() - silence)
