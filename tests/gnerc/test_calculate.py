import json
import os
import subprocess
import sys
from decimal import Decimal

import pytest

from filings.applications import template
from tests import cases

NEW_ORLEANS = [
    cases.NEW_ORLEANS / "application.json",
    "--costs",
    cases.NEW_ORLEANS / "costs.csv",
    "--assets",
    cases.NEW_ORLEANS / "assets.csv",
]


def calculate(*arguments):
    """With no database, broker or secret in reach."""
    environment = {name: value for name, value in os.environ.items() if name in ("PATH", "LANG", "HOME")} | {
        "GNERC_DATA": os.devnull
    }
    command = [sys.executable, "manage.py", "calculate", *arguments]
    return subprocess.run(
        command, capture_output=True, text=True, cwd=cases.DATA.parent.parent, env=environment, check=False
    )


@pytest.mark.parametrize(("view", "flags"), [("allowed", []), ("as_filed", ["--as-filed"])])
def test_a_real_utilitys_accounts(view, flags):
    got = json.loads(calculate(*NEW_ORLEANS, "--json", *flags).stdout)["results"]
    assert {key: Decimal(got[key]) for key in cases.expected("new-orleans", view)} == cases.expected(
        "new-orleans", view
    )


def test_the_default_is_a_readable_table():
    line = next(line for line in calculate(*NEW_ORLEANS).stdout.splitlines() if line.endswith("end_user_tariff.lv"))
    assert line.split()[-3:-1] == [str(cases.expected("new-orleans")["end_user_tariff.lv"]), "tetri/kWh"]


def test_it_takes_the_filled_template(tmp_path):
    read = cases.application(cases.changed(cases.case("ge2019-generation"), findings=[]))
    with (tmp_path / "filled.xlsx").open("wb") as target:
        template.write(target, read.frame, read.figures, read.tables)
    done = calculate(tmp_path / "filled.xlsx", "--json")
    assert not done.returncode, done.stderr
    got = json.loads(done.stdout)["results"]
    assert {key: Decimal(got[key]) for key in cases.expected("ge2019-generation", "as_filed")} == cases.expected(
        "ge2019-generation", "as_filed"
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("{", "line 1"),
        ('{"methodology": "x"}', "not a known methodology"),
        (json.dumps(cases.changed(cases.DISPATCH, {"energy.2021": 0})), "energy.2021"),
        (None, "cannot be read"),
    ],
)
def test_bad_input_exits_with_its_cause_and_no_traceback(tmp_path, content, words):
    if content:
        (tmp_path / "bad.json").write_text(content)
    done = calculate(tmp_path / "bad.json")
    assert done.returncode == 1 and words in done.stderr and "Traceback" not in done.stderr and not done.stdout


def test_a_ledger_with_only_its_header_is_pointed_out(tmp_path):
    (empty := tmp_path / "costs.csv").write_text("id,item,amount\n")
    said = calculate(*NEW_ORLEANS, "--costs", empty, "--as-filed").stderr
    assert "costs: The table has no lines." in said and "assets: The table has no lines." not in said
