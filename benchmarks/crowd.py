"""Many visitors at once, against gunicorn as `gnerc start` runs it."""

import socket
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode
from uuid import uuid4

from benchmarks.filing import YEAR
from benchmarks.measuring import duration, row, timed
from benchmarks.people import client_of
from filings.models import Docket, Version
from gnerc.demo import samples
from gnerc.demo.cast import Company
from gnerc.launcher.processes import Process
from gnerc.launcher.start import HOST, WEB_OPTIONS, is_healthy

VISITORS, REQUESTS, LICENSEES, COMMENTS = 50, 4000, 50, 1000
_TOKEN = "t" * 32


def _request(
    port: int, path: str, fields: dict[str, object] | None = None, session: str = "", address: str = ""
) -> int:
    connection, headers = HTTPConnection(HOST, port, timeout=300), {"X-Forwarded-For": address}
    if fields:
        headers["Cookie"] = f"csrftoken={_TOKEN}; sessionid={session}"
        headers["Content-Type"] = "application/x-www-form-urlencoded"
    body = urlencode(fields | {"csrfmiddlewaretoken": _TOKEN}) if fields else None
    connection.request("POST" if fields else "GET", path, body, headers)
    response = connection.getresponse()
    response.read()
    connection.close()
    return response.status


def _all_at_once(requests: Sequence[Callable[[], int]], threads: int, expected: int) -> tuple[float, int]:
    """The seconds that they took, and how many failed."""
    statuses: list[int] = []
    with ThreadPoolExecutor(threads) as pool:
        seconds = timed(lambda: statuses.extend(pool.map(lambda request: request(), requests)))
    return seconds, sum(status != expected for status in statuses)


def _reading(port: int, docket: Docket) -> str:
    def rate(path: str, count: int) -> tuple[float, int]:
        seconds, failed = _all_at_once([partial(_request, port, path)] * count, VISITORS, 200)
        return count / seconds, failed

    rate(docket.get_absolute_url(), 100)
    (ours, failed), (empty, _failed) = rate(docket.get_absolute_url(), REQUESTS), rate("/empty", REQUESTS)
    measured, is_met = f"{ours:.0f} a second, {failed} errors", ours >= empty / 3 and not failed
    against = f"an empty view: {empty:.0f} a second"
    return row(f"Docket page, {VISITORS} visitors", measured, against, f"{ours / empty:.2f}", "at least 0.33", is_met)


def _writing(port: int, docket: Docket) -> str:
    """Each request is sent twice, as by an impatient click."""
    submissions, drafts = [], []
    for number in range(LICENSEES):
        company = Company.found(f"Trader {number}", "", f"-trader-{number}")
        drafts.append(draft := Version.objects.get(pk=company.draft(samples.import_cap(YEAR)).pk))
        session = client_of(company.signatory).cookies["sessionid"].value
        fields: dict[str, object] = {"certified": "on", "seen": draft.revision}
        submissions.append(partial(_request, port, f"/en/drafts/{draft.pk}/check/", fields, session))
    requests = []
    for number in range(COMMENTS):
        fields = {"text": f"Comment {number}", "receipt": uuid4()}
        path, address = f"{docket.get_absolute_url()}comments/new/", f"10.0.{number // 250}.{number % 250}"
        requests += [partial(_request, port, path, fields, "", address)] * 2
        if number % (COMMENTS // LICENSEES) == 0:
            requests += [submissions.pop()] * 2
    seconds, failed = _all_at_once(requests, 200, 302)
    texts = list(docket.comments.values_list("original", flat=True))
    filed = Docket.objects.filter(version__in=drafts, entries__kind="submitted").count()
    is_met = not failed and filed == LICENSEES and len(texts) == len(set(texts)) == COMMENTS
    work = f"{LICENSEES} submissions and {COMMENTS:,} comments, each sent twice"
    measured = f"{filed} and {len(texts):,} stored in {duration(seconds)}, {failed} errors"
    return row(work, measured, "", "", "each stored once", is_met)


def measure(folder: Path, docket: Docket) -> Iterator[str]:
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "gunicorn", "benchmarks.server", f"--bind={HOST}:{port}", *WEB_OPTIONS]
    web = Process("web", command, folder / "logs" / "web.log")
    web.start()
    try:
        web.wait_until(partial(is_healthy, port))
        yield _reading(port, docket)
        yield _writing(port, docket)
    finally:
        web.stop()
