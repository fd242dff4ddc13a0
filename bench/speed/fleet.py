"""What the fleet adds to each task: on a scheduler and one worker with one thread, so that nothing overlaps it."""

import sys
import tempfile
from pathlib import Path

from .corpora import Corpora
from .planting import planted_line
from .table import Row, Target, duration
from .timing import BenchError, Command, alternate, peak_memory

sys.path.append(str(Path(__file__).resolve().parents[2] / "tests/servers"))
from harness.fleet import FLEET, Cluster, fleet_variables  # noqa: E402

TASKS = 300
ALLOWANCE_SECONDS = 0.05


def overhead(uscan: Path, runs: int, _: Corpora) -> Row:
    with tempfile.TemporaryDirectory() as directory, Cluster(uscan) as cluster:
        home = Path(directory)
        names = [f"{number}.c" for number in range(TASKS + 1)]
        for number, name in enumerate(names):
            (home / name).write_bytes(planted_line(number))
        (home / "list").write_text("\n".join(names[1:]))
        cluster.add_worker()

        def fleet(targets: list[str]) -> Command:
            return Command([*FLEET, *targets, "-o", "out", "--scheduler", cluster.address], home, (1,), variables)

        variables = fleet_variables(uscan)
        fleet(names).output()
        if (home / "out/report.jsonl").read_text().count('"type":"finding"') != len(names):
            raise BenchError("the fleet did not report what was planted")
        # xargs gives 123 for a command's status of 1. The run with one task is the cost of starting and merging.
        bare = Command(["xargs", "--arg-file=list", "--max-args=1", uscan, "--threads=1"], home, (123,))
        many, one, alone = alternate([fleet(names), fleet(names[:1]), bare], runs)
        added = (many.wall - one.wall - alone.wall) / TASKS
        beside = f"allowed: {duration(ALLOWANCE_SECONDS)}"
        ratio = added / ALLOWANCE_SECONDS
        return Row(
            "Fleet: time added to each task", duration(added), beside, ratio, Target(1), peak_memory(fleet(names))
        )
