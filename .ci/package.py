"""Makes the .deb, the portable tarball and the wheel of one finished build, and lists their checksums.

Usage: package.py BUILD_DIRECTORY OUTPUT_DIRECTORY. ./dev package runs it.
"""

import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ELF_MACHINES = {62: "x86_64", 183: "aarch64"}
LICENCES = "THIRD-PARTY-LICENSES"


def run(*arguments: str | Path) -> None:
    subprocess.run(arguments, check=True, stdout=subprocess.DEVNULL)


def machine_of(program: Path) -> str:
    with program.open("rb") as file:
        return ELF_MACHINES[int.from_bytes(file.read(20)[18:], "little")]


def version_of(build: Path) -> str:
    return str(re.findall(r"^CMAKE_PROJECT_VERSION:STATIC=(.*)", (build / "CMakeCache.txt").read_text(), re.M)[0])


def make_deb(build: Path, work: Path) -> Path:
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", work)
    return next(work.glob("*.deb"))


def make_tarball(build: Path, work: Path) -> Path:
    """What `cmake --install` lays out, with the portable program in the place of the other."""
    portable = build / "portable/uscan"
    name = f"uscan-{version_of(build)}-linux-{machine_of(portable)}"
    run("cmake", "--install", build, "--prefix", work / name)
    shutil.copy(portable, work / name / "bin")
    tarball = work / f"{name}.tar.gz"
    run("tar", "--create", "--gzip", "--sort=name", "--owner=0", "--group=0", "--file", tarball, "-C", work, name)
    return tarball


def make_wheel(build: Path, work: Path) -> Path:
    """pip's own wheel without its build, and with the portable program, which needs no libc of any kind."""
    portable = build / "portable/uscan"
    machine = machine_of(portable)
    settings = ["--config-settings=wheel.cmake=false", "--config-settings=wheel.platlib=true"]
    python = [sys.executable, "-m"]
    run(*python, "pip", "wheel", "--no-deps", "--no-build-isolation", *settings, "--wheel-dir", work / "bare", ROOT)
    run(*python, "wheel", "unpack", "--dest", work, next((work / "bare").glob("*.whl")))
    name = f"uscan-{version_of(build)}"
    scripts = work / name / f"{name}.data/scripts"
    scripts.mkdir(parents=True)
    shutil.copy(portable, scripts)
    shutil.copy(build / LICENCES, work / name / f"{name}.dist-info/licenses")
    run(*python, "wheel", "pack", "--dest-dir", work, work / name)
    platforms = ".".join(f"{family}_{machine}" for family in ("manylinux2014", "manylinux_2_17", "musllinux_1_1"))
    tags = ["--python-tag=py3", "--abi-tag=none", f"--platform-tag={platforms}"]
    run(*python, "wheel", "tags", "--remove", *tags, next(work.glob("*.whl")))
    return next(work.glob("*.whl"))


def write_checksums(output: Path) -> None:
    packages = sorted(output.glob("uscan*"))
    lines = [f"{hashlib.sha256(package.read_bytes()).hexdigest()}  {package.name}\n" for package in packages]
    (output / "SHA256SUMS").write_text("".join(lines))


def main() -> None:
    build, output = map(Path, sys.argv[1:])
    if "no Debian copyright file" in (build / LICENCES).read_text():
        sys.exit(f"a licence is missing from {build / LICENCES}; build packages on Debian")
    output.mkdir(parents=True, exist_ok=True)
    for make in (make_deb, make_tarball, make_wheel):
        with tempfile.TemporaryDirectory() as work:
            shutil.move(make(build, Path(work)), output)
    write_checksums(output)


if __name__ == "__main__":
    main()
