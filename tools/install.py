"""Install the checkout into .venv, with the extra that is named, unless that is already done.

The extra "oldest" goes into .venv-oldest, with each requirement at its lower bound. This runs
before anything is installed, so it uses the standard library alone.
"""

import argparse
import hashlib
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PIP_INSTALL = ("-m", "pip", "install", "--disable-pip-version-check")


def succeeds(*command: str | Path, quiet: bool = False, cwd: Path | None = None) -> bool:
    """Run a command, and say whether it could be started and ended well."""
    try:
        return subprocess.run(command, capture_output=quiet, cwd=cwd).returncode == 0
    except OSError:
        return False


def fingerprint(root: Path) -> str:
    """Changes when the requirements do, and when the checkout is moved."""
    wanted = [(root / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
    return hashlib.sha256(b"".join([os.fsencode(root), *wanted])).hexdigest()


def lower_bounds(root: Path) -> list[str]:
    """Each requirement, pinned to the oldest version that the project says will do."""
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    return [requirement.replace(">=", "==") for requirement in project["dependencies"]]


def pip_index(python: Path) -> list[str]:
    """The option that sends uv to the index that pip is set to use, since uv does not look."""
    command = [str(python), "-m", "pip", "config", "list"]
    listed = subprocess.run(command, capture_output=True, text=True).stdout
    settings = dict(re.findall(r"^(\S+)\.index-url='(.*)'$", listed, re.MULTILINE))
    url = settings.get(":env:") or settings.get("install") or settings.get("global")
    return ["--index-url", url] if url else []


def install_with_uv(root: Path, python: Path, wanted: list[str]) -> bool:
    """Install with uv, which is several times quicker than pip. Fetch it first if need be."""
    uv = shutil.which("uv", path=python.parent) or shutil.which("uv")
    if not uv:
        succeeds(python, *PIP_INSTALL, "-c", root / "constraints.txt", "uv", quiet=True)
        uv = str(python.with_name("uv"))
    # A cache would keep a second copy of what remove_debug_solver deletes.
    options = ["--no-cache", "--python", str(python), *pip_index(python)]
    return succeeds(uv, "pip", "install", *options, *wanted, cwd=root)


def remove_debug_solver(prefix: Path) -> None:
    """Delete CBC's debugging build: 400 MB that only CBCBOX_BUILD=debug would load."""
    for folder in prefix.glob("lib/python*/site-packages/cbcbox/cbc_dist_debug*"):
        shutil.rmtree(folder, ignore_errors=True)


def install(root: Path, extra: str = "") -> None:
    """Bring the environment up to date, from whatever state an earlier attempt left it in."""
    venv = root / (".venv-oldest" if extra == "oldest" else ".venv")
    python = venv / "bin" / "python"
    done, under_way = venv / f"installed-{extra or 'course'}", venv / "installing"

    usable = "import sys, pip._internal.cli.main; sys.exit(sys.version_info < (3, 11))"
    if not succeeds(python, "-c", usable, quiet=True):
        print(f"Making a Python environment in {venv}", flush=True)
        if not succeeds(sys.executable, "-m", "venv", "--clear", venv):
            sys.exit("The environment could not be made. Debian and Ubuntu need python3-venv.")
    if done.exists() and done.read_text() == fingerprint(root):
        return

    # An interrupted installer can leave a package that looks installed and lacks half its files.
    interrupted = under_way.exists()
    print("Installing wgpviz.", flush=True)
    under_way.touch()
    # The paths are relative because uv would split one at a space.
    pins = lower_bounds(root) if extra == "oldest" else ["-c", "constraints.txt"]
    wanted = [*pins, "--editable", f".[{extra}]" if extra else "."]
    uv_options = ["--reinstall"] if interrupted else []
    if extra:  # The tests start hundreds of processes, which may not be allowed to cache bytecode.
        uv_options.append("--compile-bytecode")
    if not install_with_uv(root, python, [*uv_options, *wanted]):
        print("That did not work with uv. Trying pip, which takes a few minutes.", flush=True)
        again = ["--ignore-installed"] if interrupted else []
        if not succeeds(python, *PIP_INSTALL, *again, *wanted, cwd=root):
            sys.exit("The installation did not finish. Mend the cause above, and run make again.")
    remove_debug_solver(venv)
    under_way.unlink()
    done.write_text(fingerprint(root))


def main() -> None:
    """Do what the command line asks."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extra", nargs="?", default="", help="an extra of pyproject.toml")
    parser.add_argument(
        "--remove-debug-solver",
        action="store_true",
        help="install nothing, and delete CBC's debugging build from this Python's environment",
    )
    options = parser.parse_args()
    if options.remove_debug_solver:
        remove_debug_solver(Path(sys.prefix))
    else:
        install(ROOT, options.extra)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run make again to finish the installation.")
