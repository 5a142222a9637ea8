"""``python -m wgpviz`` is the ``wgpviz`` command."""

import sys

from wgpviz.cli import main

if __name__ == "__main__":
    sys.exit(main())
