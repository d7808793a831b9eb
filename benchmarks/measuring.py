"""Timing, and the rows of the report."""

import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

# A child starts with its parent's peak memory, so a small process stands between this one and the one measured.
_WATCHER = """import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def of_process(command: Sequence[object]) -> Cost:
    done = subprocess.run([sys.executable, "-c", _WATCHER, *map(str, command)], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return Cost(*map(float, done.stdout.split()))


def of_processes(*commands: Sequence[object]) -> list[Cost]:
    """The median of three runs of each, taken in turn."""
    rounds = [[of_process(command) for command in commands] for _round in range(3)]
    return [sorted(own, key=lambda cost: cost.seconds)[1] for own in zip(*rounds, strict=True)]


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def p95(samples: Sequence[float]) -> float:
    return statistics.quantiles(samples, n=20)[-1]


def duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.0f} ms"


def row(work: str, measured: str, against: str, ratio: str, target: str, is_met: bool) -> str:
    return f"| {work} | {measured} | {against} | {ratio} | {target} | {'yes' if is_met else '**no**'} |"


def at_most(work: str, ours: float, peer: str, theirs: float, most: float) -> str:
    ratio = ours / theirs
    return row(work, duration(ours), f"{peer}: {duration(theirs)}", f"{ratio:.1f}×", f"at most {most}×", ratio <= most)


def faster(work: str, ours: float, peer: str, theirs: float, least: float) -> str:
    ratio, against = theirs / ours, f"{peer}: {duration(theirs)}"
    return row(work, duration(ours), against, f"{ratio:.1f}× faster", f"{least}× faster", ratio >= least)


def hardware() -> str:
    described = Path("/proc/cpuinfo").read_text().splitlines() if sys.platform == "linux" else []
    model = next((line.partition(": ")[2] for line in described if line.startswith("model name")), platform.machine())
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{model}, {cores} cores, {memory:.0f} GB; {platform.system()}, Python {platform.python_version()}"
