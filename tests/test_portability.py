"""What Windows and macOS lack or do differently, tried by taking it away here."""

import ast
import errno
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import psutil
import pytest

import wgpviz as wgp
from wgpviz import cli
from wgpviz.course.experiments import runner
from wgpviz.disk import write_atomically
from wgpviz.solver import run
from wgpviz.solver.worker_pool import Pool

ROOT = Path(__file__).parents[1]
# Runs in the caller and in each worker.
WITHOUT_POSIX = """
import os, signal
for name in "fork register_at_fork sched_getaffinity killpg setsid fchmod getuid".split():
    vars(os).pop(name, None)
for name in "setitimer alarm SIGALRM SIGVTALRM SIGHUP pthread_kill".split():
    vars(signal).pop(name, None)
"""
SESSION = """
import networkx as nx, wgpviz as wgp
G = nx.cycle_graph(["\\u0141\\u00f3d\\u017a", "\\u6771", "a", "b"])
plan = wgp.protect(G, [("a", "b")], method="milp")
wgp.save(plan, "plan.json")
assert set(wgp.load("plan.json").problem.graph) == set(G) and plan.is_optimal
wgp.export_timetable(plan, "plan.csv")
wgp.export_html(plan, "plan.html")
small = dict(nodes=8, demands=1, degrees=4, graphs=1, progress=False)
assert len(wgp.study(**small, reading="fixed_range", workers=2, path="study.csv")) == 1
assert wgp.course.experiments.runner.usable_cores() >= 1
"""


def refuse(*_, **__):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_solving_and_saving_need_neither_posix_nor_a_utf8_locale(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_POSIX)
    plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    env = os.environ | plain | {"PYTHONPATH": os.pathsep.join(map(str, [tmp_path, ROOT]))}
    subprocess.run([sys.executable, "-c", SESSION], cwd=tmp_path, env=env, check=True)
    assert "Łódź" in (tmp_path / "plan.csv").read_text("utf-8")
    assert b"\r\r" not in (tmp_path / "plan.csv").read_bytes()


def test_no_thread_of_the_worker_waits_on_stdin_during_a_call():
    # On Windows that hangs the first import of numpy or scipy.
    code = (
        "import sys, threading\n"
        "names = {frame.f_code.co_name for frame in sys._current_frames().values()}\n"
        "assert threading.active_count() == 2\n"
        "assert names <= {'<module>', '_heartbeat', '_write'}, names"
    )
    run(exec, code, {})


def test_the_worker_keeps_no_folder_of_the_callers_in_use():
    folder = Path(run(os.getcwd))
    assert folder == folder.parent
    pool = Pool(1, os.getcwd())  # As a study's is, whose user's function may open a file.
    try:
        assert pool.run(os.getcwd) == os.getcwd()
        assert Path(psutil.Process(pool.run(os.getpid)).cwd()) == folder
    finally:
        pool.stop()


def test_processes_start_in_one_place():
    starts = re.compile(r"import .*\b(subprocess|multiprocessing)|os\.(fork|exec|spawn|system)")
    found = [p.name for p in (ROOT / "wgpviz").rglob("*.py") if starts.search(p.read_text("utf-8"))]
    assert found == ["worker_pool.py"]


def calls_in_the_systems_encoding(source):
    """A method named open is a file's if it is given a mode, or nothing and its result is used."""
    nodes = list(ast.walk(ast.parse(source)))
    unused = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        name, text = getattr(call.func, "attr", getattr(call.func, "id", "")), ast.unparse(call)
        mode = re.search(r"'[rwax][bt+]*'", text)
        is_files = isinstance(call.func, ast.Name) or mode or not (call.args or call in unused)
        opens_text = name == "open" and is_files and not (mode and "b" in mode[0])
        is_text = opens_text or name in ("read_text", "write_text")
        if is_text and not re.search(r"utf-8|/sys/fs", text):
            yield text


def test_the_package_never_leaves_an_encoding_to_the_system():
    bad = ["open(p)", "p.open()", "p.open('w')", "io.open(p, mode='a')", "p.read_text()"]
    good = ["open(p, 'rb')", "p.open(encoding='utf-8')", "state.open(plan)", "os.open(p, flags)"]
    source = f"x = [{', '.join(bad + good)}]; widget.open()"
    assert list(calls_in_the_systems_encoding(source)) == bad
    for path in (ROOT / "wgpviz").rglob("*.py"):
        assert list(calls_in_the_systems_encoding(path.read_bytes())) == [], path


def test_a_file_that_is_open_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    answers = iter([refuse, refuse, os.replace])
    monkeypatch.setattr(os, "replace", lambda *paths: next(answers)(*paths))
    write_atomically(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new"


def test_a_file_that_stays_open_is_left_whole_and_the_error_says_why(tmp_path, monkeypatch):
    (path := tmp_path / "plan.json").write_bytes(b"old")
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(wgp.InputError, match="open in another program"):
        wgp.save(wgp.Scenario(nx.path_graph(3)), path)
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


def test_a_drive_without_file_modes_can_be_written(tmp_path, monkeypatch):
    (path := tmp_path / "a").write_bytes(b"old")
    monkeypatch.setattr(os, "chmod", refuse)
    write_atomically(path, b"new")
    assert path.read_bytes() == b"new"


def test_a_study_loses_nothing_while_a_spreadsheet_locks_its_file(tmp_path, monkeypatch):
    small = {"nodes": 6, "demands": 1, "degrees": 3, "graphs": 2, "workers": 1, "progress": False}
    path, measure, opens = tmp_path / "study.csv", runner.measure, Path.open

    def lock_and_measure(trial):
        locked.setattr(os, "replace", refuse)
        locked.setattr(
            Path, "open", lambda p, *a, **k: (refuse if p == path else opens)(p, *a, **k)
        )
        return measure(trial)

    with monkeypatch.context() as locked, pytest.raises(wgp.InputError, match="another program"):
        locked.setattr("wgpviz.course.experiments.runner.measure", lock_and_measure)
        wgp.study(**small, path=path)
    monkeypatch.setattr("wgpviz.course.experiments.runner.measure", refuse)
    assert len(wgp.study(**small, path=path)) == 2 == len(path.read_bytes().splitlines()) - 1


def test_a_closed_pipe_is_quiet_under_its_windows_name(monkeypatch, tmp_path, capsys):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "out").open("w") as out, monkeypatch.context() as windows:
        windows.setattr(cli, "_run", closed)
        windows.setattr(sys, "stdout", out)
        windows.setattr(sys, "platform", "win32")
        assert cli.main([]) == cli.PIPE_CLOSED
    assert not capsys.readouterr().err
