"""Uploads are known by their content and come back only as downloads; a PDF that is made fetches nothing."""

import hashlib
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO
from threading import Thread
from zipfile import ZipFile

import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from core import files, pdf
from core.access import Refused
from core.models import StoredFile
from filings.applications import documents
from tests.stages import body

PNG, JPEG = b"\x89PNG\r\n\x1a\n" + bytes(20), b"\xff\xd8\xff\xe0" + bytes(20)
PAGE = b"<!doctype html><html><script>alert(1)</script></html>"


def blank_pdf():
    document, target = pypdfium2.PdfDocument.new(), BytesIO()
    document.new_page(100, 100)
    document.save(target)
    return target.getvalue()


def archive():
    target = BytesIO()
    with ZipFile(target, "w") as written:
        written.writestr("word/document.xml", "<document/>")
    return target.getvalue()


def sent(name, content):
    """The type that the sender claims counts for nothing."""
    return SimpleUploadedFile(name, content, "application/pdf")


@pytest.mark.parametrize(
    ("name", "content", "kept_as", "content_type"),
    [
        ("report.PDF", blank_pdf(), "report.PDF", "application/pdf"),
        ("page.html", PNG, "page.html.png", "image/png"),
        ("scan.pdf", JPEG, "scan.pdf.jpg", "image/jpeg"),
        ("..\\..\\ანგარიში\r\n\u202e.png", PNG, "ანგარიში.png", "image/png"),
    ],
    ids=["pdf", "misnamed png", "misnamed jpeg", "odd name"],
)
def test_a_file_is_typed_and_named_by_its_content(db, name, content, kept_as, content_type):
    stored = files.store_upload(sent(name, content), files.PAGES, 2**20)
    assert (stored.name, stored.content_type) == (kept_as, content_type)
    assert stored.path.endswith(hashlib.sha256(content).hexdigest())
    response = files.download(stored)
    assert response["Content-Disposition"].startswith("attachment;") and body(response) == content


@pytest.mark.parametrize(
    ("content", "accepted", "words"),
    [
        (PAGE, files.PAGES, "must be a PDF, PNG or JPEG"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', files.PAGES, "must be a PDF, PNG or JPEG"),
        (b"%PDF-1.7 " + PAGE, files.PAGES, "damaged"),
        (PNG, [files.PDF], "must be a PDF."),
        (PNG, [files.TABLE], "not a table"),
        (PNG + bytes(2**20), files.PAGES, "larger than 1 MB"),
    ],
    ids=["html", "svg", "false pdf", "image for pdf", "image for table", "large"],
)
def test_other_content_is_refused_whatever_its_name(db, content, accepted, words):
    with pytest.raises(Refused, match=words) as refusal:
        files.store_upload(sent("report.pdf", content), accepted, 2**20, "attachments")
    assert refusal.value.field == "attachments" and not StoredFile.objects.exists()


@pytest.mark.parametrize("content", [b"MZ\x90\x00" + bytes(200), archive(), b"{}"], ids=["program", "archive", "json"])
def test_a_document_that_is_no_page_must_be_a_spreadsheet(db, content):
    with pytest.raises(Refused):
        documents.store(sent("accounts.xlsx", content))
    assert not StoredFile.objects.exists()


def test_text_never_comes_back_as_a_page(db):
    stored = files.store_upload(sent("table.html", PAGE), [files.TABLE], 2**20)
    assert (stored.name, files.download(stored)["Content-Type"]) == ("table.html.dat", "application/octet-stream")


def test_no_address_leads_to_the_store(db):
    stored = files.store(PNG, "scan.png", files.PNG)
    for folder in ("", "media/", "files/", "static/"):
        assert Client().get(f"/{folder}{stored.path}", follow=True).status_code == 404


@pytest.fixture
def listener():
    """A server of this test's own: its address, and the paths that it has been asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_the_renderer_takes_its_own_assets_and_nothing_else(listener, tmp_path, settings):
    address, asked = listener
    settings.ASSETS = tmp_path
    (tmp_path / "static").mkdir()
    (tmp_path / "static" / "own.css").write_text("h1::after { content: ' OwnAsset' }")
    (tmp_path / "static" / "notes.txt").write_text("Notes")
    outside = tmp_path / "outside.css"
    outside.write_text("p::after { content: ' Leaked' }")
    (tmp_path / "static" / "linked.css").symlink_to(outside)
    sheets = ["own.css", f"{address}/sheet.css", outside.as_uri(), "../outside.css", "%2e%2e/outside.css", "linked.css"]
    sheets.append(f"https://assets.invalid/static/{outside}")
    made = pdf.render_html(
        f"""<html lang="en"><title>A test</title>{"".join(f'<link rel="stylesheet" href="{each}">' for each in sheets)}
        <link rel="attachment" href="{outside.as_uri()}"><link rel="attachment" href="notes.txt">
        <style>@import "{address}/import.css"; body {{ background: url({address}/back.png) }}</style>
        <h1>Heading</h1><p>Text</p><img alt="" src="{address}/image.png">"""
    )
    assert pdf.text_of(made).split() == ["Heading", "OwnAsset", "Text"]
    assert asked == [] and pypdfium2.PdfDocument(made).count_attachments() == 0
