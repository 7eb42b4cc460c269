"""Imports from the pages, which run in the background. A queued job is a row; whoever claims it runs it."""

import logging
import shutil
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import Any

from celery import current_app
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from gauges.refusal import Refusal
from inventory import values
from inventory.accounts.access import Actor, actor_for
from inventory.choices import Role
from inventory.languages.choice import speaking
from inventory.models import ImportJob
from inventory.spreadsheets import preparing, reading
from inventory.spreadsheets.importing import Options, Report, importer_for, run_import
from inventory.spreadsheets.questions import Unanswered

State = ImportJob.State
# A running job touches its progress file every second. One that has been silent this long was killed.
SILENT_SECONDS = 20
WORKER_SECONDS = 5
KEPT_FOR = timedelta(days=7)
MOST_PROBLEMS_SHOWN = 500
MOST_QUESTIONS = 40
logger = logging.getLogger(__name__)


def start_job(*, actor: Actor, subject: str, upload: "UploadedFile[bytes]") -> ImportJob:
    actor.require(Role.ADMIN)
    assert actor.user
    reading.check_size(upload.size or 0)
    job = ImportJob(subject=subject, file_name=values.text(255)(upload.name)[-200:], user=actor.user)
    job.folder.mkdir(parents=True)
    try:
        with (job.folder / "upload").open("wb") as file:
            file.writelines(upload.chunks())
        preparing.look_at(job)
    except Refusal:
        shutil.rmtree(job.folder)
        raise
    job.save()
    return job


def read_again(job: ImportJob, options: Options) -> None:
    """With another encoding, sheet or first row, its columns may be others."""
    preparing.look_at(job, options)
    ImportJob.objects.filter(pk=job.pk, state__in=[State.MAPPING, State.PREVIEWED, State.FAILED]).update(
        state=State.MAPPING, sample=job.sample, options=job.options, error=""
    )


def queue(job: ImportJob, options: Options) -> None:
    """Nothing is committed that was not previewed first. Asking twice queues it once."""
    after = [State.MAPPING, State.PREVIEWED, State.FAILED] if options.dry_run else [State.PREVIEWED]
    if ImportJob.objects.filter(pk=job.pk, state__in=after).update(
        state=State.QUEUED, options=asdict(options), error=""
    ):
        transaction.on_commit(lambda: threading.Thread(target=_hand_over, daemon=True).start())


def _ask_a_worker() -> None:
    try:
        current_app.send_task("gaugebook.run_imports", retry=False)
    except Exception as error:
        logger.warning("The broker is not reached, so the import runs in this process: %s", error)


def _hand_over() -> None:
    """What no worker has claimed in time runs here, whatever is wrong with the workers or the broker."""
    if settings.CELERY_BROKER_URL:
        threading.Thread(target=_ask_a_worker, daemon=True).start()
        time.sleep(WORKER_SECONDS)
    try:
        run_pending()
    finally:
        connection.close()


def progress_of(job: ImportJob) -> int:
    """In per cent.

    It is kept in a file, as SQLite lets nobody else write while the import's transaction is open.
    """
    with suppress(OSError, ValueError):
        return int((job.folder / "progress").read_text()) if job.state == State.RUNNING else 0
    return 0


def fail_if_killed(job: ImportJob) -> None:
    if job.state != State.RUNNING or not job.started_at:
        return
    last_sign = job.started_at.timestamp()
    with suppress(OSError):
        last_sign = max(last_sign, (job.folder / "progress").stat().st_mtime)
    if time.time() - last_sign > SILENT_SECONDS:
        _claimed(job).update(
            state=State.FAILED, error=_("The import was interrupted, and nothing was imported. Try again.")
        )
        job.refresh_from_db()


def _claimed(job: ImportJob) -> QuerySet[ImportJob]:
    return ImportJob.objects.filter(pk=job.pk, state=State.RUNNING, started_at=job.started_at)


def run_pending() -> None:
    for job in ImportJob.objects.filter(state__in=[State.QUEUED, State.RUNNING]).order_by("created_at"):
        with speaking(job.user.language):
            fail_if_killed(job)
        if ImportJob.objects.filter(pk=job.pk, state=State.QUEUED).update(
            state=State.RUNNING, started_at=timezone.now()
        ):
            job.refresh_from_db()
            with speaking(job.user.language):
                try:
                    _run(job)
                except Unanswered as unanswered:
                    asked = {"questions": [question.as_json() for question in unanswered.questions]}
                    _claimed(job).update(state=State.MAPPING, report=asked)
                except Exception as error:
                    if not isinstance(error, Refusal):
                        logger.exception("The import of %s failed", job.file_name)
                    cause = (
                        str(error)
                        if isinstance(error, Refusal)
                        else _("The import failed, and nothing was imported. The server's log has the cause.")
                    )
                    _claimed(job).update(state=State.FAILED, error=cause)
    for old in ImportJob.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).exclude(
        state=State.RUNNING
    ):
        shutil.rmtree(old.folder, ignore_errors=True)
        old.delete()


@contextmanager
def _showing_life(path: Path) -> Iterator[None]:
    finished = threading.Event()

    def touch() -> None:
        while not finished.wait(1):
            path.touch()

    path.write_text("0")
    threading.Thread(target=touch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _summary(report: Report) -> dict[str, Any]:
    """Rows with the same problem in the same column are one line."""
    alike: dict[tuple[str, str], list[tuple[int, str]]] = {}
    for line, column, value, cause in report.problems:
        alike.setdefault((column, cause), []).append((line, value))
    groups = sorted(alike.items(), key=lambda group: -len(group[1]))
    return {
        "counts": dict(report.counts),
        "notes": report.notes,
        "shown": report.shown,
        "questions": [question.as_json() | {"rows": n} for question, n in report.questions.values()][
            :MOST_QUESTIONS
        ],
        "problems": report.problems[:MOST_PROBLEMS_SHOWN],
        "groups": [
            {
                "column": column,
                "cause": cause,
                "count": len(rows),
                "lines": [line for line, _value in rows[:8]],
                "values": list(dict.fromkeys(value for _line, value in rows))[:3],
            }
            for (column, cause), rows in groups[:MOST_PROBLEMS_SHOWN]
        ],
        "more_problems": len(groups) > MOST_PROBLEMS_SHOWN,
    }


def _run(job: ImportJob) -> None:
    options, progress = Options(**job.options), job.folder / "progress"
    importer = importer_for(job.subject)(actor_for(job.user), job.file_name)

    def show_progress(done: int, of: int) -> None:
        progress.write_text(str(100 * done // of))

    with _showing_life(progress):
        table = importer.read(job.folder / "upload", options=options)
        # The job is marked done in the import's own transaction, so that the two cannot disagree.
        with nullcontext() if options.dry_run else transaction.atomic():
            report = run_import(importer, table, options, show_progress)
            report.write_rejects(table, job.folder / "rejects.csv")
            if not _claimed(job).update(
                state=State.DONE if report.written else State.PREVIEWED, report=_summary(report)
            ):
                raise Refusal(_("The job was given up for dead meanwhile."))
            if report.written:
                preparing.remember(job)
