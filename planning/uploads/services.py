"""A small file is dealt with at once, and a large one by a run."""

import zlib
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Protocol
from uuid import UUID

import msgspec
from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.models import Membership
from planning.carriers.scoping import exclusive
from planning.network.models import Upload
from planning.network.models.record import model_named
from planning.runs import services as runs
from planning.runs.planners import Job, Planner
from planning.solvers.control import Progress
from planning.tables.errors import TableError
from planning.tables.geocoding import NeedsTime
from planning.tables.reading.workbooks import SIGNATURES

from . import habits, importing
from .habits import MOST_HABITS as MOST_HABITS
from .habits import PASSING as PASSING
from .preview import Report, for_the_operator, report_on

LIFETIME = timedelta(days=1)
QUICK_BYTES = 2**20
PACKING = 5  # Roughly how much smaller a workbook or a compressed file is.
QUICK_LOOKUPS = 1


@dataclass(frozen=True, slots=True)
class Task:
    upload: UUID
    imports: bool  # Or else it only previews.
    basis: str = ""  # Of the preview that the user has seen, if any.


class Kind(Protocol):
    @property
    def plural(self) -> str: ...


def keep(kind: Kind, name: str, content: bytes, by: User, answers: dict[str, str]) -> Upload:
    Upload.objects.filter(created_at__lt=timezone.now() - LIFETIME).delete()
    is_packed = content.startswith((*SIGNATURES, b"\x1f\x8b"))
    return Upload.objects.create(
        table_name=kind.plural,
        file_name=name,
        uploader=by.username,
        content=zlib.compress(content, 1),
        size=len(content) * (PACKING if is_packed else 1),
        answers=answers,
    )


def process(upload: Upload, by: User, imports: bool) -> Report | None:
    """None if a run has taken it over."""
    seen = report_of(upload)
    task = Task(upload.pk, imports, seen.basis if seen else "")
    if upload.size <= QUICK_BYTES:
        try:
            return _perform(task, by, Job(0), QUICK_LOOKUPS)
        except NeedsTime:
            pass
    with exclusive():
        upload.refresh_from_db(fields=["run"])
        if not (upload.run and upload.run.is_active):
            title = f"{'Import' if imports else 'Preview'} of {upload}"
            upload.run, upload.report = runs.start(PLANNER.key, title, task, 0, by), None
            upload.save(update_fields=["run", "report"])
    return None


def report_of(upload: Upload) -> Report | None:
    return None if upload.report is None else msgspec.convert(upload.report, Report)


def _perform(task: Task, by: User | None, job: Job, most_lookups: float = float("inf")) -> Report:
    upload = Upload.objects.filter(pk=task.upload).first()
    if upload is None:
        raise Refused("The file is no longer here. Upload it again.")
    if (earlier := report_of(upload)) and earlier.is_imported:
        return earlier

    is_member = Membership.objects.filter(user=by).exists()

    def read() -> importing.Preview:
        model = model_named(upload.table_name)
        content = zlib.decompress(upload.content)
        return importing.preview(model, content, upload.answers, most_lookups, follow, is_member)

    def follow(fraction: float) -> None:
        if job.interrupt.is_set():
            raise Refused("It was stopped, and nothing was stored.")
        job.report(Progress(fraction * (0.6 if task.imports else 1)))

    job.phase = "Reading the file"
    preview = read()
    titles = habits.titles_of(preview.reading.sources)
    recalled = habits.recall(upload.table_name, titles) if is_member else {}
    if recalled.keys() - upload.answers.keys():
        upload.answers = recalled | upload.answers
        preview = read()
    preview.reading.notes[:0] = habits.notes(recalled, upload.answers)
    report = _report(preview)
    if task.imports and task.basis not in ("", report.basis):
        report = replace(report, is_outdated=True)
    elif task.imports and not report.faults:
        job.phase = "Storing the rows"
        return _import(upload, preview, by, titles)
    upload.report = msgspec.to_builtins(report)
    with exclusive():  # A colleague may have imported it meanwhile, and that report stands.
        Upload.objects.filter(pk=upload.pk).exclude(content=b"").update(
            answers=upload.answers, report=upload.report
        )
    return report


@exclusive()
def _import(
    upload: Upload, preview: importing.Preview, by: User | None, titles: list[str]
) -> Report:
    upload.refresh_from_db(fields=["report"])
    if (earlier := report_of(upload)) and earlier.is_imported:
        return earlier
    try:
        report = _report(importing.store(preview, upload.file_name, by), is_imported=True)
    except TableError as error:
        raise Refused(error.faults[0].message) from error
    upload.content, upload.report = b"", msgspec.to_builtins(report)
    upload.save()
    if preview.names_requests:
        habits.remember(upload.table_name, titles, upload.answers)
    return report


def _report(preview: importing.Preview, is_imported: bool = False) -> Report:
    report = report_on(preview, is_imported)
    return report if preview.names_requests else for_the_operator(report, preview)


def _solve(task: Task, job: Job) -> Report:
    name = Upload.objects.filter(pk=task.upload).values_list("uploader", flat=True).first()
    return _perform(task, User.objects.filter(username=name).first(), job)


def _summarise(report: Report) -> str:
    if report.is_outdated:
        return "Its rows have changed since the preview, so nothing is stored"
    if report.faults:
        return f"{len(report.faults):,} errors, so nothing is stored"
    return f"{'Imported' if report.is_imported else 'Would import'}: {report.summary}"


def fault_sheets(report: Report) -> dict[str, list[list[object]]]:
    faults = report.faults or report.leftovers.faults
    rows: list[list[object]] = [[f.row, f.column, f.message, f.title] for f in faults]
    return {"errors": [["row", "column", "message", "title"], *rows]}


PLANNER = Planner(
    key="upload",
    label="Upload",
    input_type=Task,
    result_type=Report,
    solve=_solve,
    summarise=_summarise,
    warm_up=lambda: None,
    start_page="requests:upload",
    result_page="upload_of_run",
    sheets=lambda run: fault_sheets(run.typed_result),
)
