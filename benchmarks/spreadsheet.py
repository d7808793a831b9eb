"""LibreOffice on the live workbook of the same filing. It also saves the one sheet of results, to be compared."""

import csv
import json
import subprocess
from collections.abc import Iterator
from decimal import Decimal

from python_calamine import CalamineWorkbook

from benchmarks.filing import Files
from benchmarks.measuring import faster, of_processes
from tests.libreoffice import command

_TOLERANCE = Decimal("0.011")


def measure(files: Files) -> Iterator[str]:
    live = files.folder / "live.xlsx"
    said = subprocess.run([*files.calculate, "--xlsx", live], check=True, capture_output=True).stdout
    sheet = CalamineWorkbook.from_path(live).sheet_names.index("Results") + 1
    only_results = f"csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,{sheet}"
    ours, theirs = of_processes(files.calculate, command([live], files.folder, only_results))
    with (files.folder / "out" / "live-Results.csv").open() as saved:
        recalculated = {cells[0]: cells[1] for cells in csv.reader(saved)}
    for key, value in json.loads(said)["results"].items():
        allowed = _TOLERANCE if "tariff" not in key else 0
        assert abs(Decimal(recalculated[key]) - Decimal(value)) <= allowed, (key, value, recalculated[key])
    peer = f"LibreOffice ({theirs.megabytes:,.0f} MB)"
    yield faster("`calculate` from xlsx", ours.seconds, peer, theirs.seconds, 10)
