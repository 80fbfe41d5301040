"""The cache of compiled kernels, tried on a toy package."""

import os
import subprocess
import sys

import pytest

CALLER = """
from callee import value
from ropesim.compiled import kernel, on_compilation

@kernel
def ask():
    return value()

if __name__ == "__main__":
    with on_compilation(lambda: print("compiled")):
        print(ask())
"""
CALLEE = "from ropesim.compiled import inline\n@inline\ndef value():\n    return {}\n"


@pytest.fixture
def ask(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)

    def run(value, cache):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        words = [sys.executable, tmp_path / "caller.py"]
        return subprocess.check_output(words, env=environment, text=True).split()

    return run


def test_a_change_in_another_files_callee_is_never_missed(ask, tmp_path):
    assert ask(1, tmp_path / "cache") == ["compiled", "1"]
    assert ask(1, tmp_path / "cache") == ["1"]
    assert ask(2, tmp_path / "cache") == ["compiled", "2"]


def test_without_a_writable_folder_it_compiles(ask, tmp_path):
    assert ask(1, tmp_path / "caller.py" / "under a file") == ["compiled", "1"]
