"""`gnerc start`: the database, the broker, the workers, the scheduler and the web server, until stopped."""

import argparse
import fcntl
import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from gnerc.launcher.processes import LaunchError, Process
from gnerc.launcher.services import services

HOST = "127.0.0.1"
WEB_OPTIONS = (
    "--workers=2",
    "--threads=8",
    "--preload",
    "--timeout=120",
    "--graceful-timeout=3",
    "--no-control-socket",
)
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class AlreadyRunning(LaunchError):
    pass


def start(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("gnerc start", description="Start the whole site on this machine.")
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="the port on loopback (default: 8000)")
    parser.add_argument(
        "--data", type=Path, default=os.environ.get("GNERC_DATA", "data"), metavar="DIR", help="the data folder"
    )
    parser.add_argument("--no-demo", action="store_true", help="on an empty data folder, create only an administrator")
    options = parser.parse_args(arguments)
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt)
    try:
        _run(options.data.resolve(), options.port, not options.no_demo)
    except KeyboardInterrupt:
        print("Stopped.", flush=True)
        return 0
    except (LaunchError, OSError) as error:
        print(error, file=sys.stderr)
    return 1


def _interrupt(number: int, frame: object) -> None:
    for each in _STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
    raise KeyboardInterrupt


def _run(data: Path, port: int, demo: bool) -> None:
    os.umask(0o077)
    with ExitStack() as stack:
        stack.enter_context(exclusive(data))
        _check_port(port)
        kept = installation(data, demo)
        running = stack.enter_context(services(data, kept["database_password"]))
        address = f"http://{HOST}:{port}"
        own = {"GNERC_SECRET_KEY": kept["secret_key"], "GNERC_DEMO": kept["demo"], "GNERC_BASE_URL": address}
        own = {name: os.environ.get(name) or value for name, value in own.items()} | running.environment
        # Other commands find the running services through this file.
        (data / "environment.json").write_text(json.dumps(own))
        stack.callback((data / "environment.json").unlink, missing_ok=True)
        environment = os.environ | own | {"GNERC_DATA": str(data), "PYTHONUNBUFFERED": "1"}

        print("Preparing the database…", flush=True)
        prepared = subprocess.run(
            [sys.executable, "-m", "gnerc", "prepare"], env=environment, stdout=subprocess.PIPE, text=True, check=False
        )
        if prepared.returncode:
            raise LaunchError("The database could not be prepared.")
        print(prepared.stdout, end="", flush=True)

        processes = _processes(data, running.runtime, port, environment)
        stack.callback(_stop, processes)
        for process in processes:
            process.start()
        processes[0].wait_until(lambda: is_healthy(port))
        print(f"The site is at {address}/\nLogs are in {data / 'logs'}. Press Ctrl-C to stop.", flush=True)
        while True:
            time.sleep(2)
            running.revive()
            for process in processes:
                if not process.running:
                    print(f"{process.name} stopped; starting it again. See {process.log}.", file=sys.stderr, flush=True)
                    process.stop()
                    process.start()


@contextmanager
def exclusive(data: Path) -> Iterator[None]:
    data.mkdir(parents=True, exist_ok=True)
    with (data / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise AlreadyRunning(f"The site is already running on {data}.") from None
        (data / "environment.json").unlink(missing_ok=True)  # Left by a launcher that was killed.
        yield


def _check_port(port: int) -> None:
    """Waits a little, since the web server of a killed launcher needs a moment to let go."""
    for _attempt in range(25):
        try:
            socket.create_server((HOST, port)).close()
        except (OSError, OverflowError):
            time.sleep(0.2)
        else:
            return
    raise LaunchError(f"Port {port} cannot be used. Choose another with --port.")


def installation(data: Path, demo: bool) -> dict[str, str]:
    """What a data folder keeps from its first start."""
    path = data / "installation.json"
    if not path.exists():
        kept = {
            "secret_key": ("demo-" if demo else "") + secrets.token_hex(40),
            "database_password": secrets.token_hex(24),
            "demo": str(demo),
        }
        path.with_suffix(".new").write_text(json.dumps(kept))
        path.with_suffix(".new").rename(path)
    return dict(json.loads(path.read_text()))


def _processes(data: Path, runtime: Path, port: int, environment: dict[str, str]) -> list[Process]:
    celery = ["celery", "--app=gnerc.worker", "--quiet"]
    worker = [*celery, "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    commands = {
        "web": ["gunicorn", "gnerc.wsgi", f"--bind={HOST}:{port}", *WEB_OPTIONS],
        "worker": [*worker, "--queues=quick", "--concurrency=2", "--hostname=quick@%h"],
        "file-worker": [*worker, "--queues=files", "--concurrency=2", "--hostname=files@%h"],
        "beat": [*celery, "beat", f"--schedule={runtime / 'schedule'}"],
    }
    return [
        Process(name, [sys.executable, "-m", *command], data / "logs" / f"{name}.log", options={"env": environment})
        for name, command in commands.items()
    ]


def _stop(processes: Sequence[Process]) -> None:
    for process in processes:
        process.ask_to_stop()
    for process in processes:
        process.stop(4)


def is_healthy(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=10)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
