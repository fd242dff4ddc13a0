"""Real Python packages and node_modules, from Debian. They are full of the words that make a scanner look twice."""

import shutil
import tempfile
from pathlib import Path

from .timing import BenchError, Command, Unavailable

# None of them carries much compressed data, which the peer would not open.
PYTHON = ("botocore", "django", "kubernetes", "networkx", "pip", "sphinx", "sqlalchemy", "sympy", "twisted")
NODE = ("babel7", "caniuse-lite", "core-js", "d3", "lodash", "moment", "react-dom", "rx", "typescript")
NODE_PROGRAMS = ("eslint", "jest", "npm", "webpack")
PACKAGES = (*(f"python3-{name}" for name in PYTHON), *(f"node-{name}" for name in NODE), *NODE_PROGRAMS)

# Where Debian puts them, and where a project would.
PLACES = {"usr/lib/python3/dist-packages": "site-packages", "usr/share/nodejs": "node_modules"}


def unpack_into(tree: Path) -> None:
    """Nothing is installed, and nothing in the packages is run."""
    tree.mkdir()
    with tempfile.TemporaryDirectory(dir=tree.parent) as name:
        scratch = Path(name)
        try:
            Command(["apt-get", "download", *PACKAGES], scratch).output()
        except BenchError as error:
            raise Unavailable(f"Debian's packages could not be fetched: {error}") from error
        for package in sorted(scratch.glob("*.deb")):
            Command(["dpkg-deb", "--extract", package, scratch / "root"]).output()
        for source, target in PLACES.items():
            shutil.move(scratch / "root" / source, tree / target)
