"""`calculate`, as a whole process."""

import sys
from collections.abc import Iterator

from benchmarks.filing import Files, calculate_command, generate
from benchmarks.measuring import at_most, of_processes, row

_ONLY_READ = """import sys, python_calamine
book = python_calamine.CalamineWorkbook.from_path(sys.argv[1])
sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]"""


def measure(files: Files) -> Iterator[str]:
    ours, reading = of_processes(files.calculate, [sys.executable, "-c", _ONLY_READ, files.xlsx])
    yield at_most("`calculate` from xlsx", ours.seconds, "python-calamine only reading", reading.seconds, 2.5)
    yield row("Its peak memory", f"{ours.megabytes:.0f} MB", "", "", "under 1 GB", ours.megabytes < 1000)

    tenth = generate(files.lines // 10)
    large, small = of_processes(
        calculate_command(files.application, files.filing.write_csv(files.folder)),
        calculate_command(tenth.write_application(files.folder / "tenth.json"), tenth.write_csv(files.folder)),
    )
    peer = f"{files.lines // 10:,} rows"
    yield at_most(f"`calculate` from CSV, {files.lines:,} rows", large.seconds, peer, small.seconds, 11)
    ratio, against = large.megabytes / small.megabytes, f"{peer}: {small.megabytes:.0f} MB"
    yield row("Its peak memory", f"{large.megabytes:.0f} MB", against, f"{ratio:.1f}×", "at most 11×", ratio <= 11)
