"""Build the website, offline, from the notebooks as they are stored."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.application import Sphinx

from website import ROOT, links, pages
from website.lessons import Stage, write_lesson
from website.recording import WIDGETS


def prepare(stage: Stage) -> None:
    """Write every source that Sphinx needs. Nothing else of the repository is copied."""
    shutil.copytree(ROOT / "website" / "static", stage.folder / "_static")
    shutil.copytree(ROOT / "docs", stage.folder / "docs")
    shutil.copy(ROOT / "README.md", stage.folder)
    for widget in WIDGETS:
        stage.write_data(widget.__name__, {"esm": str(widget._esm), "css": str(widget._css)})
    lessons = sorted(ROOT.glob("notebooks/*.ipynb"))
    for path in lessons:
        print(f"Recording {path.name}", flush=True)
        write_lesson(path, stage)
    pages.write_front(stage, lessons)
    pages.write_lectures(stage)
    pages.write_reference(stage)


def build(target: Path, repository: str) -> None:
    """Replace the folder ``target`` by the site. After a warning or a broken link, leave it."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
        work = Path(temporary).resolve()
        source, site = work / "source", work / "site"
        prepare(Stage(source, repository, ROOT / "build" / "recordings"))
        settings = {
            "repository": repository,
            "html_static_path": [str(source / "_static")],
            "html_extra_path": [str(source / "_extra")],
        }
        sphinx = Sphinx(
            source,
            ROOT / "website",
            site,
            work / "doctrees",
            "html",
            settings,
            status=None,
            warningiserror=True,
        )
        sphinx.build()
        if sphinx.statuscode:
            raise SystemExit("The site was not written, because of the warnings above.")
        if faults := links.faults(site):
            raise SystemExit("\n".join(["The site was not written. Mend these links:", *faults]))
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(site, target)


def main(argv: list[str] | None = None) -> int:
    """Write build/site/."""
    parser = argparse.ArgumentParser(prog="python -m website", description=__doc__)
    parser.add_argument(
        "--repository",
        metavar="ADDRESS",
        help="the project's address on GitHub, for the links to Binder (the git remote, origin)",
    )
    target = ROOT / "build" / "site"
    build(target, links.repository(parser.parse_args(argv).repository))
    print(f"Wrote {target / 'index.html'}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
