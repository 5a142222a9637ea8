"""The Makefile's set-up, on a tiny project whose installation needs no network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools.install import pip_index

ROOT = Path(__file__).parents[1]
PROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
BACKEND = """
import os, zipfile

METADATA = "Metadata-Version: 2.1\\nName: tiny\\nVersion: 1"

def build_editable(folder, *args, **kwargs):
    assert not os.path.exists("offline")
    with zipfile.ZipFile(f"{folder}/tiny-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("wgpviz.py", "print('The lab is open')")
        for build in ("cbc_dist", "cbc_dist_debug_avx2"):
            wheel.writestr(f"cbcbox/{build}/libCbc.so", "")
        wheel.writestr("tiny-1.dist-info/METADATA", METADATA)
        wheel.writestr("tiny-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr("tiny-1.dist-info/RECORD", "")
    return "tiny-1-py3-none-any.whl"
"""
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="needs make"),
]


@pytest.fixture(params=["uv", "pip"])
def installer(request, tmp_path, monkeypatch):
    """With "pip", uv is neither on the machine nor to be had."""
    programs = tmp_path / "bin"
    programs.mkdir()
    for name in ("make", "grep", "echo"):
        (programs / name).symlink_to(shutil.which(name))
    if request.param == "uv":
        (programs / "uv").symlink_to(pytest.importorskip("uv").find_uv_bin())
    monkeypatch.setenv("PATH", str(programs))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    return request.param


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "a checkout"
    (folder / "tools").mkdir(parents=True)
    for name in ("Makefile", "tools/install.py", "constraints.txt"):
        shutil.copy(ROOT / name, folder / name)
    (folder / "pyproject.toml").write_text(PROJECT)
    (folder / "backend.py").write_text(BACKEND)
    return folder


def make_lab(folder, python=sys.executable):
    command = ["make", "lab", f"PYTHON={python}", "ARGS="]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (done.returncode == 0) == ("The lab is open" in done.stdout)
    return done.stdout + done.stderr


def test_make_recovers_from_each_half_finished_state_and_installs_only_when_needed(
    project, installer
):
    (project / ".venv" / "bin").mkdir(parents=True)
    (project / "offline").touch()
    assert "The installation did not finish" in make_lab(project)

    # An interrupted pip leaves a package with no list of its files, which it cannot uninstall.
    (packages,) = project.glob(".venv/lib/*/site-packages")
    (packages / "tiny-1.dist-info").mkdir()
    (packages / "tiny-1.dist-info" / "METADATA").write_text(
        "Metadata-Version: 2.1\nName: tiny\nVersion: 1"
    )
    (project / "offline").unlink()
    assert "The lab is open" in make_lab(project)
    assert (packages / "tiny-1.dist-info" / "INSTALLER").read_text().strip() == installer
    assert [build.name for build in (packages / "cbcbox").iterdir()] == ["cbc_dist"]

    again = make_lab(project)
    assert "The lab is open" in again and "Installing" not in again

    moved = make_lab(project.rename(project.with_name("moved")))
    assert "The lab is open" in moved and "Installing" in moved


def test_an_old_or_missing_python_gets_a_clear_message(project):
    old = project / "old-python"
    old.write_text('#!/bin/sh\n[ "$1" = -V ] && echo Python 3.9.2\n')
    old.chmod(0o755)
    assert f"needs Python 3.11 or later, but {old} is Python 3.9.2." in make_lab(project, old)
    assert "but no-such-python is missing." in make_lab(project, "no-such-python")
    assert not (project / ".venv").exists()


def test_uv_is_sent_to_the_index_that_pip_is_set_to_use(monkeypatch):
    monkeypatch.setenv("PIP_INDEX_URL", "file:///campus/simple")
    assert pip_index(Path(sys.executable)) == ["--index-url", "file:///campus/simple"]


def test_binders_flag_deletes_the_debugging_solver_and_installs_nothing(project, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    (packages,) = tmp_path.glob("env/lib/python*/site-packages")
    for name in ("cbc_dist", "cbc_dist_debug"):
        (packages / "cbcbox" / name).mkdir(parents=True)
    command = [tmp_path / "env/bin/python", "tools/install.py", "--remove-debug-solver"]
    subprocess.run(command, cwd=project, check=True)
    assert [path.name for path in packages.glob("cbcbox/*")] == ["cbc_dist"]
    assert not (project / ".venv").exists()
