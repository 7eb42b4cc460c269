"""Before an upload's preview: reading its start, guessing its columns, and recalling earlier answers."""

import hashlib
from contextlib import suppress
from dataclasses import asdict, replace

from gauges.refusal import Refusal
from inventory.accounts.access import actor_for
from inventory.models import ImportAnswers, ImportJob
from inventory.spreadsheets.columns import squeezed
from inventory.spreadsheets.importing import importer_for
from inventory.spreadsheets.questions import Options, Unanswered
from inventory.spreadsheets.reading import Table
from inventory.spreadsheets.survey import SAMPLE, UNDECIDED

# How many earlier answers about an encoding or a sheet are tried on a file that cannot be read without.
MOST_TRIED = 5


def _key(job: ImportJob, headings: list[str]) -> str:
    return hashlib.sha256("|".join([job.subject, *map(squeezed, headings)]).encode()).hexdigest()


def remember(job: ImportJob) -> None:
    """A file with no headings is like no other."""
    if not job.options.get("no_header"):
        options = job.options | {"dry_run": False, "skip_invalid": False}
        ImportAnswers(_key(job, job.sample["headings"]), job.file_name, options=options).save()


def _read(job: ImportJob, options: Options) -> Table:
    return importer_for(job.subject).read(job.folder / "upload", SAMPLE, options)


def _read_as_before(job: ImportJob) -> tuple[Table, ImportAnswers | None]:
    try:
        table = _read(job, Options())
    except Unanswered:
        earlier = (Options(**row.options) for row in ImportAnswers.objects.order_by("-at")[:50])
        for encoding, sheet in list(
            dict.fromkeys((o.encoding, o.sheet) for o in earlier if o.encoding or o.sheet)
        )[:MOST_TRIED]:
            with suppress(Refusal):
                table = _read(job, Options(encoding=encoding, sheet=sheet))
                known = ImportAnswers.objects.filter(key=_key(job, table.headings)).first()
                if known and (known.options["encoding"], known.options["sheet"]) == (encoding, sheet):
                    return table, known
        raise
    known = ImportAnswers.objects.filter(key=_key(job, table.headings)).first()
    if known:
        known.options |= {"encoding": "", "sheet": ""}
    return table, known


def look_at(job: ImportJob, options: Options | None = None) -> None:
    """Set its sample and options, unsaved. With no `options`, those of the last like file apply."""
    job.sample = {"headings": [], "rows": [], "count": 0, "questions": [], "notes": []}
    try:
        if options:
            table = _read(job, options)
        else:
            table, known = _read_as_before(job)
            options = Options(**known.options) if known else Options(keep_unmapped=True)
            job.sample["answered_for"] = known and known.file_name
    except Unanswered as unanswered:
        job.sample["questions"] = [question.as_json() for question in unanswered.questions]
        job.options = asdict(replace(options or Options(keep_unmapped=True), mapping=()))
        return
    survey = importer_for(job.subject)(actor_for(job.user), job.file_name).survey(table, options)
    job.sample |= {
        "headings": table.headings,
        "rows": [[cell[:80] for cell in cells] for cells in survey.rows[:3]],
        "count": table.count,
        "notes": [*table.notes, *survey.notes],
        "column_questions": {str(place): question.as_json() for place, question in survey.questions.items()},
    }
    mapping = [UNDECIDED if place in survey.questions else name for place, name in enumerate(survey.fields)]
    job.options = asdict(replace(options, mapping=mapping))
