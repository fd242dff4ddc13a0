"""Remote targets, beside the tools that only copy them. The servers are real, on loopback, and share the CPUs."""

import multiprocessing
import random
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from .corpora import Corpora
from .planting import planted_line, verify
from .table import Row, Target, duration
from .timing import ENVIRONMENT, MIB, Command, Unavailable, alternate, peak_memory

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests/servers"))
from harness import images, network  # noqa: E402
from harness.minio import REGION, Minio  # noqa: E402
from harness.registry import Registry, push  # noqa: E402
from harness.server import MissingProgram  # noqa: E402

LAYERS = 4
FILES_PER_LAYER = 2000
FILE_SIZE = 16 << 10
OBJECTS = 5000
OBJECT_SIZE = 2 << 10
MEMORY = Target(128)

Case = Callable[[Path, int, Corpora], Row]


def enter_and_run(case: Case, uscan: Path, runs: int, corpora: Corpora) -> Row:
    try:
        network.enter()
    except OSError as error:
        raise Unavailable(f"a network namespace is refused: {error}") from error
    for name in [name for name in ENVIRONMENT if name.lower().endswith("_proxy") or name.startswith("AWS_")]:
        del ENVIRONMENT[name]
    try:
        return case(uscan, runs, corpora)
    except MissingProgram as error:
        raise Unavailable(str(error)) from error


def isolated(case: Case, uscan: Path, runs: int, corpora: Corpora) -> Row:
    """In a process of its own, since there is no way back out of the namespace."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(enter_and_run, case, uscan, runs, corpora).result()


def texts(corpora: Corpora, seed: int, count: int, size: int) -> dict[str, bytes]:
    """The last holds the secret of that number."""
    rng, sample = random.Random(seed), corpora.sample
    starts = (rng.randrange(len(sample) - size) for _ in range(count))
    files = {f"d{seed}/{number:06}.c": sample[start : start + size] for number, start in enumerate(starts)}
    files[max(files)] += planted_line(seed)
    return files


def checked(arguments: list[str | Path], variables: dict[str, str], planted: int) -> Command:
    command = Command(arguments, statuses=(1,), environment=variables)
    verify(command, planted)
    return command


def scan_of_image(uscan: Path, corpora: Corpora, registry: Registry, factor: int) -> Command:
    count = LAYERS * factor
    layers = [images.layer(texts(corpora, seed, corpora.scaled(FILES_PER_LAYER), FILE_SIZE)) for seed in range(count)]
    return checked([uscan, push(registry, "bench", f"x{factor}", images.image(layers))], registry.variables, count)


def scan_of_bucket(uscan: Path, corpora: Corpora, minio: Minio, factor: int) -> Command:
    objects = texts(corpora, 0, corpora.scaled(OBJECTS) * factor, OBJECT_SIZE)
    return checked([uscan, minio.add_bucket(f"bench{factor}", objects.items())], minio.variables, 1)


def image(uscan: Path, runs: int, corpora: Corpora) -> Row:
    with Registry() as registry:
        scan = scan_of_image(uscan, corpora, registry, 1)
        saved = registry.home / "saved.tar"
        source = str(scan.arguments[-1]).replace("docker+http", "docker")
        skopeo = ["skopeo", "--insecure-policy", "copy", "--quiet", "--src-tls-verify=false", source]
        Command([*skopeo, f"oci-archive:{saved}"], environment=registry.variables).output()
        copy = Command([*skopeo, f"dir:{registry.home}/copy"], environment=registry.variables)
        ours, from_tar, copied = alternate([scan, checked([uscan, saved], {}, LAYERS), copy], runs)
        work = f"Image of {LAYERS * corpora.scaled(FILES_PER_LAYER) * FILE_SIZE // MIB} MiB from a registry"
        beside = f"its tar: {duration(from_tar.wall)}; skopeo copy: {duration(copied.wall)}"
        return Row(work, duration(ours.wall), beside, ours.wall / from_tar.wall, Target(1.3), peak_memory(scan), MEMORY)


def bucket(uscan: Path, runs: int, corpora: Corpora) -> Row:
    with Minio() as minio:
        scan = scan_of_bucket(uscan, corpora, minio, 1)
        store = f":s3,provider=Minio,env_auth=true,region={REGION},endpoint='{minio.url}':bench1"
        rclone = ["rclone", "copy", "--quiet", "--no-check-dest", store, str(minio.home / "copy")]
        ours, theirs = alternate([scan, Command(rclone, environment=minio.variables)], runs)
        work, beside = f"{corpora.scaled(OBJECTS):,} small objects", f"rclone copy: {duration(theirs.wall)}"
        return Row(work, duration(ours.wall), beside, ours.wall / theirs.wall, Target(1), peak_memory(scan), MEMORY)


def growth(work: str, once: Command, tenfold: Command) -> Row:
    small, large = peak_memory(once), peak_memory(tenfold)
    return Row(work, f"{large:.1f} MiB", f"a tenth of it: {small:.1f} MiB", large / small, Target(1.5), large, MEMORY)


def image_memory(uscan: Path, _runs: int, corpora: Corpora) -> Row:
    with Registry() as registry:
        return growth(
            "Peak memory, ten times that image", *(scan_of_image(uscan, corpora, registry, n) for n in (1, 10))
        )


def bucket_memory(uscan: Path, _runs: int, corpora: Corpora) -> Row:
    with Minio() as minio:
        return growth(
            "Peak memory, ten times those objects", *(scan_of_bucket(uscan, corpora, minio, n) for n in (1, 10))
        )
