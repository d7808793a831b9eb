"""Recalculating workbooks in LibreOffice, and reading what any download says."""

import csv
import subprocess
import zipfile
from io import BytesIO

import openpyxl

from core import pdf
from tests.libreoffice import command


def convert(paths, folder, ending="xlsx"):
    subprocess.run(command(paths, folder, ending), check=True, capture_output=True, timeout=1200)
    return [folder / "out" / f"{path.stem}.{ending}" for path in paths]


def result_lines(paths, folder):
    """The lines of each live workbook's second sheet, recalculated. Saving only that is much quicker."""
    kind = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,2"
    subprocess.run(command(paths, folder, kind), check=True, capture_output=True, timeout=1200)
    texts = ((folder / "out" / f"{path.stem}-Results.csv").read_text(encoding="utf-8") for path in paths)
    return [list(csv.reader(text.splitlines()))[1:] for text in texts]


def results_of(path):
    sheet = openpyxl.load_workbook(path, data_only=True, read_only=True)["Results"]
    return dict(sheet.iter_rows(min_row=2, max_col=2, values_only=True))


def words_of(content):
    """Every part of a zip, the text of a PDF, or the text itself."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(BytesIO(content)) as archive:
            return " ".join(f"{name} {words_of(archive.read(name))}" for name in archive.namelist())
    return pdf.text_of(content) if content.startswith(b"%PDF") else content.decode(errors="replace")
