"""The worked example of docs/api.md, run as it is printed, over HTTP."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

from api import tokens
from core import jobs
from filings.models import Docket
from gnerc.demo.cast import paper
from tests import cases

MANUAL = (Path(__file__).parents[2] / "docs" / "api.md").read_text()


def block(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_worked_example(transactional_db, live_server, company, rates, tmp_path):
    folder = shutil.copytree(cases.NEW_ORLEANS, tmp_path / "application")
    (folder / "statements.pdf").write_bytes(paper("statements.pdf", "Statements").read())
    token = tokens.make(actor=company.signatory, name="The manual", days=30, can_write=True)
    environment = os.environ | {"SITE": live_server.url, "TOKEN": token, "no_proxy": "*"}
    command = [sys.executable, "-c", block("python")]
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as example:
        while example.poll() is None:
            jobs.run_due(jobs.FILES)
            time.sleep(0.05)
        assert (example.returncode, example.stdout.read()) == (0, block("text"))
    expected = cases.expected("new-orleans", "as_filed")
    assert all(f"tariff.{level} {expected[f'tariff.{level}']} " in block("text") for level in ("hv", "mv", "lv"))
    assert Docket.objects.get().version.certified_by == company.signatory
