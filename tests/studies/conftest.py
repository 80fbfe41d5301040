import subprocess
import sys

import pytest

ROPE = """
[rope]
length = "1175 mm"
core = "0.61 mm"  # the core
layers = [
  { count = 6,  diameter = 0.556, lay_angle = "20 deg",   hand = "S" },
  { count = 12, diameter = 0.550, lay_angle = "20 deg",   hand = "S" },
  { count = 18, diameter = 0.542, lay_angle = "21.9 deg", hand = "Z" },
]
"""
LOADS = """
[[load]]
strain = "0.22 %"

[[load]]
twist = { mean = 0, amplitude = "1 turn" }
cycles = 3
"""


@pytest.fixture
def write(tmp_path):
    """Write a scenario: by default Plagge and Ottl's rope and loads, and then the text."""

    def write(text="", rope=ROPE, loads=LOADS, name="job.toml"):
        (tmp_path / name).write_text(rope + loads + text, encoding="utf-8")
        return tmp_path / name

    write.rope, write.loads = ROPE, LOADS
    return write


@pytest.fixture
def command(monkeypatch, capsys):
    """Run the command line in this process, for its status, standard output and standard error."""
    from ropesim.cli import main

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["ropesim", *map(str, words)])
        with pytest.raises(SystemExit) as end:
            main()
        return subprocess.CompletedProcess(words, end.value.code or 0, *capsys.readouterr())

    return run
