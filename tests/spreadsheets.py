"""Recalculating workbooks in LibreOffice, and reading what any download says."""

import subprocess
import zipfile
from io import BytesIO

import openpyxl

from core import pdf

# Without this LibreOffice keeps the values that were saved, and a comparison would prove nothing.
_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>"""


def convert(paths, folder, ending="xlsx"):
    profile = folder / "profile"
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    command = [
        "soffice",
        f"-env:UserInstallation={profile.as_uri()}",
        "--headless",
        "--convert-to",
        ending,
        "--outdir",
        folder / "out",
        *paths,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=1200)
    return [folder / "out" / f"{path.stem}.{ending}" for path in paths]


def results_of(path):
    sheet = openpyxl.load_workbook(path, data_only=True, read_only=True)["Results"]
    return dict(sheet.iter_rows(min_row=2, max_col=2, values_only=True))


def words_of(content):
    """Every part of a zip, the text of a PDF, or the text itself."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(BytesIO(content)) as archive:
            return " ".join(f"{name} {words_of(archive.read(name))}" for name in archive.namelist())
    return pdf.text_of(content) if content.startswith(b"%PDF") else content.decode(errors="replace")
