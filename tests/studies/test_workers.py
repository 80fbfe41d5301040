"""A sweep gives the same wherever it runs, and survives what dies."""

import subprocess
import sys
import time

import psutil
import pytest
from distributed import LocalCluster

import ropesim
from ropesim import InputError
from ropesim.studies import workers
from ropesim.studies.cases import run_case
from ropesim.studies.sweep import Sweep

GRID = "[sweep]\nrope.layers.3.count = [17, 30, 18]\ncontact.friction = [0.1, 0.2]"
RECORD = "[[load]]\nfile = 'load.csv'\nstrain = { column = 'e', unit = '%' }\n"


def test_a_script_without_a_main_guard_runs_once_and_workers_change_nothing(write, tmp_path):
    path = write(GRID)
    script = tmp_path / "script.py"
    script.write_text("import ropesim\nprint(ropesim.sweep('job.toml', workers=2, output='a.h5'))")
    done = subprocess.run(
        [sys.executable, script], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert done.stdout.count("<SweepResult of 6 cases") == 1, done.stderr
    assert ropesim.load_sweep(tmp_path / "a.h5") == ropesim.sweep(path, workers=1)


def test_a_cluster_of_two_workers_gives_the_same(write, command, tmp_path):
    (tmp_path / "load.csv").write_text("e\n0.1\n0.3\n0.1\n")
    path = write(GRID, loads=RECORD)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    expected = ropesim.sweep(path, workers=1)
    with LocalCluster(n_workers=2, **options) as cluster:
        done = command("sweep", path, "--scheduler", cluster.scheduler_address, "--no-plot")
        assert cluster.scheduler.n_tasks >= 6
    assert done.returncode == 0, done.stderr
    assert ropesim.load_sweep(tmp_path / "job.sweep.h5") == expected


def test_a_worker_of_another_version_refuses():
    assert "Install 0.0.1" in run_case(None, {}, version="0.0.1").error


def test_a_worker_that_dies_costs_one_case(write, monkeypatch):
    started, start = [], workers._start

    def start_and_kill_the_first():
        started.append(start())
        if len(started) == 1:
            started[0].kill()
        return started[-1]

    monkeypatch.setattr(workers, "_start", start_and_kill_the_first)
    result = ropesim.sweep(write(), {"contact.friction": [0.1, 0.2, 0.3, 0.4]}, workers=2)
    assert sorted("died" in case.error for case in result.cases) == [False, False, False, True]
    assert sum(case.run is not None for case in result.cases) == 3
    assert all(process.poll() is not None for process in started)


def test_a_killed_sweep_resumes_and_leaves_no_workers(write, tmp_path):
    path = write(f"[sweep]\ncontact.friction = {[n / 1000 for n in range(1, 61)]}")
    log, output = tmp_path / "job.sweep.h5.resume", tmp_path / "job.sweep.h5"
    with subprocess.Popen([sys.executable, "-m", "ropesim", "sweep", path, "--workers=2"]) as sweep:
        while sweep.poll() is None and not (log.exists() and log.read_text().count("\n") > 3):
            time.sleep(0.01)
        children = psutil.Process(sweep.pid).children()
        sweep.kill()
    assert len(children) == 2
    alive = psutil.wait_procs(children, timeout=5)[1]
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
    assert not output.exists()

    with log.open("a") as file:
        file.write('\n["a line cut sho')
    counts = []
    result = Sweep(ropesim.load_scenario(path)).run(1, None, output, progress=counts.append)
    assert counts[0] >= 3
    assert counts[1:] == [1] * (60 - counts[0])
    assert result == ropesim.sweep(path, workers=1)
    assert not log.exists()


@pytest.mark.parametrize(
    ("name", "old", "new", "kept"),
    [
        ("job.toml", "# the core", "", [1]),
        ("job.toml", "0.1, 0.2]", "0.3, 0.1]", [1]),
        ("job.toml", "0.61 mm", "0.62 mm", []),
        ("load.csv", "0.3", "0.2", []),
    ],
)
def test_only_unchanged_cases_are_reused(write, tmp_path, name, old, new, kept):
    def interrupt(cases):
        raise KeyboardInterrupt

    (tmp_path / "load.csv").write_text("e\n0.1\n0.3\n0.1\n")
    path, output = write("[sweep]\ncontact.friction = [0.1, 0.2]", loads=RECORD), tmp_path / "a.h5"
    with pytest.raises(KeyboardInterrupt):
        Sweep(ropesim.load_scenario(path)).run(output=output, progress=interrupt)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    reused = []
    result = Sweep(ropesim.load_scenario(path)).run(output=output, resuming=reused.append)
    assert reused == kept
    assert result == ropesim.sweep(path)


@pytest.mark.parametrize("options", [{"workers": 0}, {"scheduler": "nonsense://"}])
def test_wrong_options_are_refused(write, options):
    with pytest.raises(InputError, match=next(iter(options))):
        ropesim.sweep(write(GRID), **options)
