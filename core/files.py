"""Stored files: checked by content, kept under their hash, and served only as downloads."""

import hashlib
import unicodedata
from collections.abc import Collection
from io import BytesIO
from typing import IO

from django.core.files import File
from django.core.files.storage import default_storage
from django.http import FileResponse
from django.utils.translation import gettext as _

from core.access import Refused
from core.models import StoredFile

PDF, PNG, JPEG = "application/pdf", "image/png", "image/jpeg"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TABLE = "application/octet-stream"
"""A spreadsheet or text file as it was uploaded. Only the reader can tell which."""
PAGES = (PDF, PNG, JPEG)

_SIGNATURES = {b"%PDF-": PDF, b"\x89PNG\r\n\x1a\n": PNG, b"\xff\xd8\xff": JPEG}
_ENDINGS = {
    PDF: (".pdf",),
    PNG: (".png",),
    JPEG: (".jpg", ".jpeg"),
    TABLE: (".dat", ".xlsx", ".xlsm", ".xlsb", ".xltx", ".xls", ".ods", ".fods", ".csv", ".tsv", ".txt", ".json"),
}


def content_type_of(upload: IO[bytes] | File) -> str:
    upload.seek(0)
    start = upload.read(16)
    return next((kind for signature, kind in _SIGNATURES.items() if start.startswith(signature)), TABLE)


def _clean_name(name: str, content_type: str) -> str:
    """Without folders or control characters, and with an ending that agrees with the content."""
    name = "".join(c for c in name.replace("\\", "/").rpartition("/")[2] if not unicodedata.category(c).startswith("C"))
    name, endings = name.strip()[-150:] or "file", _ENDINGS.get(content_type, ("",))
    return name if name.lower().endswith(endings) else name + endings[0]


def store(content: bytes | IO[bytes] | File, name: str, content_type: str) -> StoredFile:
    source = File(BytesIO(content) if isinstance(content, bytes) else content)
    sha256, size = hashlib.sha256(), 0
    for chunk in source.chunks():
        sha256.update(chunk)
        size += len(chunk)
    stored = StoredFile(
        name=_clean_name(name, content_type), content_type=content_type, size=size, sha256=sha256.hexdigest()
    )
    if default_storage.exists(stored.path) and default_storage.size(stored.path) != size:
        default_storage.delete(stored.path)  # Left by a write that was cut short.
    if not default_storage.exists(stored.path):
        source.seek(0)
        # Two writers of the same content get two names; the second copy is not needed.
        if (saved := default_storage.save(stored.path, source)) != stored.path:
            default_storage.delete(saved)
    stored.save()
    return stored


def store_upload(upload: File, accepted: Collection[str], most_bytes: int, field: str = "file") -> StoredFile:
    if upload.size > most_bytes:
        raise Refused(_("The file is larger than %(most)s MB.") % {"most": most_bytes // 2**20}, field=field)
    content_type = content_type_of(upload)
    if content_type not in accepted:
        if TABLE in accepted:
            raise Refused(
                _("The file is not a table that can be read."),
                _("Save it as xlsx, xls, ods, CSV, TSV or JSON."),
                field=field,
            )
        raise Refused(
            _("The file must be a PDF, PNG or JPEG.") if PNG in accepted else _("The file must be a PDF."), field=field
        )
    if content_type == PDF:
        from core.pdf import check_readable

        check_readable(upload, field)
    try:
        return store(upload, upload.name or "", content_type)
    except OSError:
        raise Refused(
            _("The file could not be saved, so nothing has changed. Try again in a moment."), field=field
        ) from None


def opened(file: StoredFile) -> File:
    return default_storage.open(file.path)


def read(file: StoredFile) -> bytes:
    with opened(file) as content:
        return bytes(content.read())


def download(file: StoredFile) -> FileResponse:
    """The caller has checked that this visitor may have the file."""
    return FileResponse(opened(file), as_attachment=True, filename=file.name, content_type=file.content_type)
