"""The wheel, installed outside the checkout: its commands, and the whole site as `gnerc start` runs it."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from http.cookiejar import CookieJar
from pathlib import Path
from urllib import request
from urllib.parse import urlencode

import boto3
import pytest
from django.core.management import call_command
from moto.server import ThreadedMotoServer

from core import jobs
from core.models import StoredFile
from tests import cases
from tests.processes import eventually
from tests.stages import accepted, decided

CHECKOUT = Path(__file__).parents[2]


class Installed:
    def __init__(self, folder):
        self.folder = folder
        own = ("GNERC_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "AWS_")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(own)}
        self.environment |= {"PYTHONPATH": str(folder), "AWS_EC2_METADATA_DISABLED": "true"}

    def popen(self, *arguments, **environment):
        command = [sys.executable, self.folder / "bin" / "gnerc", *map(str, arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "cwd": self.folder.parent}
        return subprocess.Popen(command, env=self.environment | environment, **options)

    def run(self, *arguments, fails=False, **environment):
        process = self.popen(*arguments, **environment)
        said = process.communicate()[0]
        assert bool(process.returncode) == fails, said
        return said

    @contextmanager
    def started(self, data, **environment):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        process = self.popen("start", "--no-demo", "--data", data, "--port", port, **environment)
        try:
            yield Site(process, f"http://127.0.0.1:{port}")
        finally:
            process.terminate()
            process.communicate()


class Site:
    def __init__(self, process, address):
        self.process, self.address, self.said = process, address, ""
        self.opener = request.build_opener(request.ProxyHandler({}), request.HTTPCookieProcessor(CookieJar()))
        while f"The site is at {address}/" not in self.said:
            self.said += (line := process.stdout.readline())
            assert line, self.said

    def get(self, path, data=None):
        return self.opener.open(self.address + path, data).read()

    def post(self, path, **fields):
        token = re.search(rb'csrfmiddlewaretoken" value="(\w+)', self.get(path))[1]
        return self.get(path, urlencode(fields | {"csrfmiddlewaretoken": token}).encode()).decode()

    def is_healthy(self):
        with suppress(OSError):
            return self.get("/healthz")
        return False

    def children(self):
        listed = Path(f"/proc/{self.process.pid}/task/{self.process.pid}/children").read_text().split()
        return {int(pid): Path(f"/proc/{pid}/comm").read_text().strip() for pid in listed}


def is_gone(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] == "Z"
    return True


@pytest.fixture(scope="module")
def gnerc(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=CHECKOUT, check=True)
    install = ["pip", "install", "--quiet", "--no-index", "--no-deps", "--target", folder / "installed here"]
    subprocess.run([sys.executable, "-m", *install, *folder.glob("*.whl")], check=True)
    return Installed(folder / "installed here")


def test_calculate(gnerc):
    said = gnerc.run("calculate", cases.DATA / "cases" / "ge2019-import-cap.json", "--json")
    assert json.loads(said)["results"] == {
        key: str(value) for key, value in cases.expected("ge2019-import-cap").items()
    }


def test_the_site_survives_a_crash_of_its_database_and_a_kill(gnerc, tmp_path):
    data = tmp_path / "a data folder"
    with gnerc.started(data) as site:
        password = re.search(r"admin@example\.org +(\S+)", site.said)[1]
        assert "already running" in gnerc.run("start", "--data", data, fails=True)
        assert site.get("/static/fonts/firago-400.woff2").startswith(b"wOF2")
        assert "ტარიფ" in site.get("/ka/").decode()
        site.post("/en/sign-in/forgotten/", email="admin@example.org")

        [database] = (pid for pid, name in site.children().items() if name == "postgres")
        os.kill(database, signal.SIGQUIT)  # It stops at once, and must recover from its log.
        eventually(lambda: is_gone(database))
        eventually(site.is_healthy)
        site.post("/ka/sign-in/forgotten/", email="admin@example.org")
        eventually(lambda: sum(file.read_text().count("To: admin@") for file in data.glob("mail/*")) >= 2)
        assert "The record is whole." in gnerc.run("verify", "--data", data)

        children = site.children()
        site.process.kill()
    with gnerc.started(data) as site:
        assert "admin@example.org" not in site.said
        assert "second-factor" in site.post("/en/sign-in/", username="admin@example.org", password=password)
        children |= site.children()
    assert site.process.returncode == 0
    eventually(lambda: all(map(is_gone, children)))


@pytest.fixture
def bucket():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    address = "http://{}:{}".format(*server.get_host_and_port())
    keys = {"aws_access_key_id": "key", "aws_secret_access_key": "secret", "region_name": "us-east-1"}
    created = boto3.resource("s3", endpoint_url=address, **keys).create_bucket(Bucket="record")
    settings = {"BUCKET": "record", "ENDPOINT": address, "ACCESS_KEY": "key", "SECRET_KEY": "secret"}
    yield created, {f"GNERC_S3_{name}": value for name, value in settings.items()}
    server.stop()


@pytest.mark.usefixtures("transactional_db", "rates")
def test_a_backup_restores_into_an_empty_installation_with_its_files_in_s3(
    gnerc, company, commission, clock, bucket, tmp_path
):
    act = decided(commission, accepted(company, commission), clock)
    jobs.run_due()
    call_command("backup", tmp_path / "first.tar")
    (objects, in_s3), data = bucket, tmp_path / "in s3"

    (tmp_path / "cut.tar").write_bytes((tmp_path / "first.tar").read_bytes()[:30_000])
    assert "cut short" in gnerc.run("restore", tmp_path / "cut.tar", "--data", data, fails=True, **in_s3)
    assert "The record is whole." in gnerc.run("restore", tmp_path / "first.tar", "--data", data, **in_s3)
    assert {each.key for each in objects.objects.all()} == {file.path for file in StoredFile.objects.all()}
    assert not (data / "files").exists()
    with gnerc.started(data, **in_s3) as site:
        assert site.get(f"{act.get_absolute_url()}?pdf").startswith(b"%PDF")
        assert "not empty" in gnerc.run("restore", tmp_path / "first.tar", "--data", data, fails=True, **in_s3)
        gnerc.run("backup", tmp_path / "second.tar", "--data", data, **in_s3)
    assert "The record is whole." in gnerc.run("restore", tmp_path / "second.tar", "--data", tmp_path / "on disk")
