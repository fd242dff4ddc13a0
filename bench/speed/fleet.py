"""What a task costs with next to nothing to scan. The one worker has one thread, so that no two overlap."""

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
        cluster.add_worker()

        def fleet(targets: list[str]) -> Command:
            return Command([*FLEET, *targets, "-o", "out", "--scheduler", cluster.address], home, (1,), variables)

        variables = fleet_variables(uscan)
        fleet(names).output()
        if (home / "out/report.jsonl").read_text().count('"type":"finding"') != len(names):
            raise BenchError("the fleet did not report what was planted")
        # The run with one task is the cost of starting and merging.
        many, one = alternate([fleet(names), fleet(names[:1])], runs)
        each = (many.wall - one.wall) / TASKS
        work, beside = "Fleet: a task of one line, with its uscan", f"allowed: {duration(ALLOWANCE_SECONDS)}"
        return Row(work, duration(each), beside, each / ALLOWANCE_SECONDS, Target(1), peak_memory(fleet(names)))
