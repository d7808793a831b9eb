"""Everything that stands between a draft and its submission, found at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from core import jobs
from core.models import Job, User
from filings.applications import carrying_over, reconciliation
from filings.applications.drafts import editing, stray_units
from filings.applications.inputs import ASSET_PROBLEMS, COPY_REGISTER, RECORD_PROBLEMS, filed_inputs, last_filing
from filings.models import Ledger, Upload, Version
from rulebook import plausibility
from rulebook.calculation import evaluate
from rulebook.engine.graph import Graph
from rulebook.ledgers.tables import TABLES
from rulebook.problems import InvalidInput, Problem

DOCUMENTS, CLAIMS, UPLOADS = "documents", "claims", "uploads"


@dataclass(frozen=True)
class Query:
    """A warning, and the licensee's explanation of it."""

    problem: Problem
    answer: str

    @property
    def id(self) -> str:
        return warning_id(self.problem)


@dataclass(frozen=True)
class Review:
    errors: list[Problem]
    warnings: list[Query]
    graph: Graph | None
    missing_parameters: list[Problem]
    """The Commission's to mend. They keep the tariff from being shown, but not the application from being filed."""

    @property
    def unexplained(self) -> list[Query]:
        return [warning for warning in self.warnings if not warning.answer]

    @property
    def is_ready(self) -> bool:
        return not self.errors and not self.unexplained


def warning_id(problem: Problem) -> str:
    """An explanation holds only for the value that it explained."""
    return ":".join((problem.code, problem.part, problem.key, problem.found.replace(",", "")))


def review(version: Version, waits: bool = True) -> Review:
    """A page does not wait for a large asset register to be matched to its history. A worker does that."""
    inputs, ledgers = filed_inputs(version), {ledger.table: ledger for ledger in version.ledgers.all()}
    errors = [*_still_reading(version), *_table_errors(version, ledgers), *_document_errors(version)]
    graph, problems = None, []
    try:
        graph = evaluate(inputs)
    except InvalidInput as error:
        problems = error.problems
    # Without its tables the calculation means nothing, and neither do its complaints about results.
    if any(error.part in TABLES for error in errors):
        graph, problems = None, [p for p in problems if p.code == "missing_parameter" or p.key in version.frame.slots]
    earlier = last_filing(version)
    warnings = plausibility.warnings(inputs, graph, filed_inputs(earlier, []) if earlier else None)
    warnings += [Problem(**warning) for ledger in ledgers.values() for warning in ledger.warnings]
    warnings += [*_not_taken(version), *reconciliation.against_statements(version, ledgers)]
    against_record = import_string(RECORD_PROBLEMS)(version, inputs, graph)
    against_record += import_string(ASSET_PROBLEMS)(version, waits)
    warnings += [problem for problem in against_record if problem.is_warning]
    errors += [problem for problem in against_record if not problem.is_warning]
    places = {key: place for place, key in enumerate(version.frame.slots)}
    problems = sorted(problems, key=lambda problem: places.get(problem.key, len(places)))
    return Review(
        [*errors, *(problem for problem in problems if problem.code != "missing_parameter")],
        [Query(each, version.explanations.get(warning_id(each), {}).get("answer", "")) for each in warnings],
        graph,
        [problem for problem in problems if problem.code == "missing_parameter"],
    )


def pending_job(version: Version) -> Job | None:
    reading = version.uploads.filter(state=Upload.State.READING).exclude(job__state=Job.State.FAILED).last()
    if reading:
        return reading.job
    copying = [jobs.latest(kind, version_id=version.pk) for kind in (carrying_over.copy_tables, COPY_REGISTER)]
    return next((job for job in copying if job and job.is_pending), copying[0] or copying[1])


def _still_reading(version: Version) -> Iterator[Problem]:
    if (job := pending_job(version)) and job.is_pending:
        yield Problem("reading", _("A file is still being read."), _("Wait until it is done."), UPLOADS)


def _not_taken(version: Version) -> Iterator[Problem]:
    """Half a year's postings that still wait for an answer must not be forgotten."""
    for upload in version.uploads.waiting().exclude(replaces=None).select_related("file").defer("outcome"):
        message = _(
            "The file “%(name)s” was uploaded, but its lines, or your latest answers about it, are not in the table."
        )
        remedy = _("Answer its questions, upload a corrected file, or discard it.")
        yield Problem(
            "not_taken",
            message % {"name": upload.file.name},
            remedy,
            upload.table,
            found=str(upload.file_id),
            is_warning=True,
        )


def _table_errors(version: Version, ledgers: Mapping[str, Ledger]) -> Iterator[Problem]:
    claimed = set(version.claims.filter(whole_table=False).values_list("table", flat=True))
    for name in version.application.methodology.tables:
        table, ledger = TABLES[name], ledgers.get(name)
        label = {"table": _(table.label)}
        if ledger is None or not (ledger.count or table.may_be_empty):
            remedy = (
                _("Upload it, or say that there is nothing to report.")
                if table.may_be_empty
                else _("Upload it, or add its lines.")
            )
            yield Problem("no_table", _("“%(table)s” is missing.") % label, remedy, name)
            continue
        if stray := stray_units(version.frame, ledger):
            message = _("Lines of “%(table)s” are assigned to %(units)s. Change those lines first.") % (
                label | {"units": ", ".join(stray)}
            )
            yield Problem("stray_unit", message, part=name)
        if ledger.confidential_count and name not in claimed:
            message = _("Lines of “%(table)s” are marked confidential, but no reason is given.") % label
            yield Problem("no_reason", message, _("Add a confidentiality claim for them."), CLAIMS)


def _document_errors(version: Version) -> Iterator[Problem]:
    attached = set(version.documents.values_list("kind", flat=True))
    for kind in version.application.methodology.documents:
        if kind.required and kind.code not in attached:
            yield Problem(
                "no_document",
                _("“%(table)s” is missing.") % {"table": _(kind.label)},
                _("Upload the document."),
                DOCUMENTS,
            )


def explain(*, actor: User, version: Version, answers: Mapping[str, str]) -> None:
    """Save explanations by warning id. A blank answer leaves a colleague's in place."""
    with editing(actor, version) as draft:
        current = (replace(each, answer=answers.get(each.id) or each.answer) for each in review(draft).warnings)
        draft.explanations = explanations_of(list(current))


def explanations_of(warnings: list[Query]) -> dict[str, dict[str, str]]:
    return {each.id: {"message": each.problem.message, "answer": each.answer} for each in warnings if each.answer}
