"""A draft's documents, and claims of confidentiality."""

from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _

from core import files, jobs, pdf
from core.access import Refused
from core.models import Job, StoredFile, User
from filings.applications.drafts import editing
from filings.intake.opening import Json, open_file
from filings.models import Claim, Document, FileText, Version
from rulebook.methodology import OTHER_DOCUMENT, DocumentKind, Methodology
from rulebook.problems import InvalidInput

MOST_BYTES = 100 * 2**20
MOST_SPREADSHEET_BYTES = 10 * 2**20


def kinds(methodology: Methodology) -> tuple[DocumentKind, ...]:
    return (*methodology.documents, OTHER_DOCUMENT)


def store(upload: File, field: str = "file") -> StoredFile:
    """A PDF, an image, or a spreadsheet that the reader can open."""
    if files.content_type_of(upload) == files.TABLE:
        if upload.size > MOST_SPREADSHEET_BYTES:
            raise Refused(_("A file that is not a PDF or an image can be at most 10 MB here."), field=field)
        upload.seek(0)
        try:
            opened = open_file(upload.read())
        except InvalidInput as error:
            if error.problems[0].code != "format":
                raise Refused(str(error), field=field) from None
            opened = None
        if opened is None or isinstance(opened, Json):
            raise Refused(
                _("The file must be a PDF, an image or a spreadsheet. Save other documents as PDF."), field=field
            )
    return indexed(files.store_upload(upload, (*files.PAGES, files.TABLE), MOST_BYTES, field))


def indexed(file: StoredFile) -> StoredFile:
    if file.content_type == files.PDF:
        jobs.enqueue(index, queue=jobs.FILES, file_id=file.pk)
    return file


def index(job: Job, file_id: int) -> None:
    FileText.objects.get_or_create(
        file_id=file_id, defaults={"text": pdf.text_of(files.read(StoredFile.objects.get(pk=file_id)))}
    )


def attach(*, actor: User, version: Version, kind: str, file: File, secret_because: str = "") -> Document:
    with editing(actor, version) as draft:
        if kind not in {each.code for each in kinds(draft.application.methodology)}:
            raise Refused(_("This application takes no such document."), field="kind")
        document = draft.documents.create(kind=kind, file=store(file))
        if secret_because:
            draft.claims.create(document=document, reason=secret_because)
    return document


def remove(*, actor: User, document: Document) -> None:
    with editing(actor, document.version) as draft:
        draft.documents.filter(pk=document.pk).delete()


def claim(
    *,
    actor: User,
    version: Version,
    reason: str,
    document: Document | None = None,
    table: str = "",
    whole_table: bool = False,
    public_copy: File | None = None,
) -> Claim:
    """Claim a document, a whole table, or a table's marked lines; or change the claim that is there."""
    with editing(actor, version) as draft:
        if document.version_id != draft.pk if document else table not in draft.application.methodology.tables:
            raise Refused(_("The application has no such part."))
        content: dict[str, Any] = {"reason": reason} | (
            {"public_copy": store_public_copy(public_copy)} if public_copy else {}
        )
        return draft.claims.update_or_create(document=document, table=table, whole_table=whole_table, defaults=content)[
            0
        ]


def store_public_copy(upload: File) -> StoredFile:
    return indexed(files.store_upload(upload, [files.PDF], MOST_BYTES, "public_copy"))


def drop_claim(*, actor: User, claim: Claim) -> None:
    with editing(actor, claim.version) as draft:
        draft.claims.filter(pk=claim.pk).delete()
