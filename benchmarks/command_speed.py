"""Whole commands, as a user runs them: start-up, compilation, and a long generated record."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PLAGGE = Path(__file__).parents[1] / "scenarios/plagge.toml"
ROWS = 10_000_000
# Run apart, since a child's peak memory would otherwise start from this process's.
WRITE_RECORD = """
import sys, pyarrow as pa, pyarrow.csv
from ropesim.loads.sea_state import SeaState
rows = int(sys.argv[2])
sea = SeaState(mean=2500, standard_deviation=400, peak_period=10, duration=(rows - 1) / 2)
schema = pa.schema([("time [s]", pa.float64()), ("force [N]", pa.float64())])
with pyarrow.csv.CSVWriter(sys.argv[1], schema) as writer:
    for time, values in sea.chunks(10**6):
        writer.write(pa.table([time, values["force"].round(3)], schema))
"""
TIMED = """
import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
sys.exit(bool(status))
"""


def measure() -> list[tuple[str, str, str]]:
    """Rows of work, target and what was measured. It needs 6 GB of disk and a few minutes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plagge = ("run", PLAGGE, "--no-plot", "-o", folder / "plagge.h5")
        cold, _ = _command(*plagge, NUMBA_CACHE_DIR=str(folder / "cache"))
        warm, usage = (sorted(_command(*w)[0] for _ in range(5))[2] for w in (plagge, ["--help"]))
        seconds, memory = _command(*_long_run(folder, ROWS))
        longer = _command(*_long_run(folder, 10 * ROWS), "--store", "100")
    return [
        (
            "CSV to life and HDF5, Plagge's rope, 1e7 samples, all stored",
            "30 s, 500 MB",
            f"{seconds:.0f} s, {memory:.0f} MB",
        ),
        (
            "1e8 samples, every 100th stored",
            "the same memory",
            "{:.0f} s, {:.0f} MB".format(*longer),
        ),
        ("warm `ropesim run scenarios/plagge.toml --no-plot`", "2 s", f"{warm:.2f} s"),
        ("`ropesim --help`", "0.4 s", f"{usage:.2f} s"),
        ("the first run, which compiles", "30 s", f"{cold:.0f} s"),
    ]


def _long_run(folder: Path, rows: int) -> tuple[object, ...]:
    record, scenario = folder / "record.csv", folder / "long.toml"
    subprocess.run([sys.executable, "-c", WRITE_RECORD, record, str(rows)], check=True)
    rope = PLAGGE.read_text(encoding="utf-8").split("[solver]")[0]
    step = '[[load]]\nfile = "record.csv"\nforce = { column = "force" }\n'
    scenario.write_text(rope + step, encoding="utf-8")
    return "run", scenario


def _command(*words: object, **environment: str) -> tuple[float, float]:
    """Its seconds, and its peak memory in MB."""
    command = [sys.executable, "-S", "-c", TIMED, sys.executable, "-m", "ropesim", *map(str, words)]
    start = time.perf_counter()
    memory = subprocess.check_output(command, env=os.environ | environment)
    return time.perf_counter() - start, float(memory)
