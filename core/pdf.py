"""Making PDFs from templates, and reading the text of uploaded ones."""

import re
import threading
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pypdfium2
from django.conf import settings
from django.core.files import File
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from core.access import Refused

_ASSET_URL = "https://assets.invalid/static/"
_TYPES = {".css": "text/css", ".woff2": "font/woff2", ".svg": "image/svg+xml"}
_EMOJI = re.compile("[\u2300-\u2bff\U0001f000-\U0001faff]")
_MOST_TEXT = 300_000
_pdfium = threading.Lock()
"""PDFium may be used by only one thread at a time."""


def own_asset(url: str) -> Path:
    """The static file that a URL names. Anything else is refused, so a document cannot make the renderer fetch."""
    folder = (settings.ASSETS / "static").resolve()
    path = (folder / unquote(url.removeprefix(_ASSET_URL))).resolve()
    if not url.startswith(_ASSET_URL) or not path.is_relative_to(folder) or path.suffix not in _TYPES:
        raise ValueError("Only the site's own assets can be part of a PDF.")
    return path


def render(template: str, context: dict[str, Any]) -> bytes:
    """A tagged, archival PDF (PDF/A-3a)."""
    return render_html(render_to_string(template, context))


def render_html(html: str) -> bytes:
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Assets(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
            path = own_asset(url)
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": _TYPES[path.suffix]})

    if _EMOJI.search(html):
        html = html.replace("</head>", '<link rel="stylesheet" href="css/emoji.css"></head>', 1)
    return bytes(
        HTML(string=html, base_url=_ASSET_URL, url_fetcher=Assets()).write_pdf(pdf_variant="pdf/a-3a", pdf_tags=True)
    )


def check_readable(upload: File, field: str) -> None:
    upload.seek(0)
    try:
        with _pdfium:
            pypdfium2.PdfDocument(upload.read()).close()
    except pypdfium2.PdfiumError:
        raise Refused(
            _("The PDF is damaged or protected by a password. Save an open copy and upload that."), field=field
        ) from None


def text_of(content: bytes) -> str:
    """For search. A scan has none."""
    text = ""
    with _pdfium:
        document = pypdfium2.PdfDocument(content)
        try:
            for page in document:
                text += page.get_textpage().get_text_range() + "\n"
                if len(text) > _MOST_TEXT:
                    break
        finally:
            document.close()
    return text[:_MOST_TEXT].replace("\0", "").encode(errors="replace").decode()
