"""A small file is dealt with at once, and a large one by a run."""

import zlib
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

import msgspec
from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.models import Membership
from planning.carriers.scoping import exclusive
from planning.network import importing, retiming
from planning.network.kinds import KINDS, Kind
from planning.network.models import Habit, Upload
from planning.runs import services as runs
from planning.runs.planners import Job, Planner
from planning.solvers.control import Progress
from planning.tables.errors import TableError
from planning.tables.geocoding import NeedsTime
from planning.tables.reading.files import NEW_PLACES
from planning.tables.reading.workbooks import SIGNATURES

from .report import Report, report_on

LIFETIME = timedelta(days=1)
QUICK_BYTES = 2**20
PACKING = 5  # Roughly how much smaller a workbook or a compressed file is.
QUICK_LOOKUPS = 1
MOST_HABITS = 20
# These hold for one file, and the others for every file with its header.
PASSING = ("day", "sheet", "encoding", "value.network", NEW_PLACES, retiming.QUESTION)


@dataclass(frozen=True, slots=True)
class Task:
    upload: UUID
    imports: bool  # Or else it only previews.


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
    task = Task(upload.pk, imports)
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

    def read() -> importing.Preview:
        model = next(kind.model for kind in KINDS if kind.plural == upload.table_name)
        content = zlib.decompress(upload.content)
        is_member = Membership.objects.filter(user=by).exists()
        return importing.preview(model, content, upload.answers, most_lookups, follow, is_member)

    def follow(fraction: float) -> None:
        if job.interrupt.is_set():
            raise Refused("It was stopped, and nothing was stored.")
        job.report(Progress(fraction * (0.6 if task.imports else 1)))

    job.phase = "Reading the file"
    preview = read()
    habits = Habit.objects.filter(table_name=upload.table_name)
    titles = sorted(source.title for source in preview.reading.sources)
    habit = next((habit for habit in habits if habit.titles == titles), None)
    if habit and habit.answers.keys() - upload.answers.keys():
        upload.answers = habit.answers | upload.answers
        preview = read()
    report = report_on(preview)
    if task.imports and not report.faults:
        job.phase = "Storing the rows"
        return _import(upload, preview, by, titles)
    upload.report = msgspec.to_builtins(report)
    upload.save(update_fields=["answers", "report"])
    return report


@exclusive()
def _import(
    upload: Upload, preview: importing.Preview, by: User | None, titles: list[str]
) -> Report:
    try:
        report = report_on(importing.store(preview, upload.file_name, by), is_imported=True)
    except TableError as error:
        raise Refused(error.faults[0].message) from error
    upload.content, upload.report = b"", msgspec.to_builtins(report)
    upload.save()
    habits = list(Habit.objects.filter(table_name=upload.table_name))
    outdated = [h.pk for at, h in enumerate(habits) if h.titles == titles or at >= MOST_HABITS]
    Habit.objects.filter(pk__in=outdated).delete()
    if lasting := {key: value for key, value in upload.answers.items() if key not in PASSING}:
        Habit.objects.create(table_name=upload.table_name, titles=titles, answers=lasting)
    return report


def _solve(task: Task, job: Job) -> Report:
    name = Upload.objects.filter(pk=task.upload).values_list("uploader", flat=True).first()
    return _perform(task, User.objects.filter(username=name).first(), job)


def _summarise(report: Report) -> str:
    if report.faults:
        return f"{len(report.faults):,} errors, so nothing is stored"
    return f"{'Imported' if report.is_imported else 'Would import'}: {report.summary}"


def fault_sheets(report: Report) -> dict[str, list[list[object]]]:
    rows: list[list[object]] = [[fault.row, fault.column, fault.message] for fault in report.faults]
    return {"errors": [["row", "column", "message"], *rows]}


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
