"""This machine's own programs and libraries, which is what most of a container image is."""

import os
import shutil
import sysconfig
from pathlib import Path

from .corpora import Corpora, Corpus, plant
from .timing import regular_files

DIRECTORIES = (Path("/usr/bin"), Path("/usr/sbin"), Path("/usr/lib", sysconfig.get_config_var("MULTIARCH") or ""))


def is_elf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


def gather(tree: Path) -> None:
    for directory in DIRECTORIES:
        for path in regular_files(directory):
            if os.access(path, os.R_OK) and is_elf(path):
                target = tree / path.relative_to("/usr")
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target)
    plant(tree)


def system_programs(corpora: Corpora) -> Corpus:
    return corpora.cached("programs", gather)
