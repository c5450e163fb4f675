from django.db import models

from planning.carriers.models import Private
from planning.runs.models import Run


class Upload(Private):
    """A file between its preview and its import. It is in the database: there is no shared disk."""

    table_name = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    uploader = models.CharField(max_length=150, blank=True)
    content = models.BinaryField()  # Compressed.
    size = models.PositiveIntegerField(default=0)
    answers = models.JSONField(default=dict)
    report = models.JSONField(null=True)  # On the file with these answers.
    run = models.ForeignKey(Run, models.SET_NULL, related_name="+", null=True)  # For a large one.

    def __str__(self) -> str:
        return self.file_name


class Habit(Private):
    """What a carrier has said about files with one header."""

    table_name = models.CharField(max_length=40)
    titles = models.JSONField()
    answers = models.JSONField()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.table_name


class Import(Private):
    """An import as it was carried out, for as long as it can be undone."""

    table_name = models.CharField(max_length=40)
    file_name = models.CharField(max_length=255)
    uploader = models.CharField(max_length=150, blank=True)
    digest = models.CharField(max_length=64, blank=True)  # Of the file.
    new = models.PositiveIntegerField()
    changed = models.PositiveIntegerField()
    rows = models.BinaryField()  # Compressed: what it stored, and what that replaced.
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["carrier", "-created_at"])]

    def __str__(self) -> str:
        return self.file_name
