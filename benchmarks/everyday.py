"""The calls that a student makes all day, beside the oldest release, on Appaw's model.

With a folder as its argument, this file times the hivlib in that folder and prints the result.
"""

import io
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from zipfile import ZipFile

ROOT = Path(__file__).resolve().parents[1]
OLDEST = "79fc9ce"
PROCESSES = 5
FORMULA = "`next_generation()`, the first time"
LIMIT, FORMULA_LIMIT = 1.5, 2.5  # today's formula is much the tidier, and may take longer


def measure() -> Iterator[list[str]]:
    yield ["Call", "Version 1.0.0", "Today", "Ratio"]
    archive = subprocess.check_output(
        ["git", "archive", "--format=zip", OLDEST, "hivlib"], cwd=ROOT
    )
    with tempfile.TemporaryDirectory() as old, ZipFile(io.BytesIO(archive)) as files:
        files.extractall(old)
        runs = [(in_a_new_process(Path(old)), in_a_new_process(ROOT)) for _ in range(PROCESSES)]
    slow = []
    for call in runs[0][0]:
        then, now = (median(pair[side][call] for pair in runs) for side in (0, 1))
        yield [call, f"{1000 * then:.3g} ms", f"{1000 * now:.3g} ms", f"{now / then:.2f}×"]
        if now / then > (FORMULA_LIMIT if call == FORMULA else LIMIT):
            slow.append(call)
    if slow:
        sys.exit(f"Too slow beside version 1.0.0: {'; '.join(slow)}.")


def in_a_new_process(folder: Path) -> dict[str, float]:
    printed = subprocess.check_output([sys.executable, __file__, folder], text=True)
    return json.loads(printed.splitlines()[-1])


def seconds(work: Callable[[float], object], repeats: int) -> float:
    """The processor's time for one call. Each has its own β, so that none can be remembered."""
    start = time.process_time()
    for i in range(repeats):
        work(0.5 + i / 1000)
    return (time.process_time() - start) / repeats


def times() -> dict[str, float]:
    from hivlib import papers, prcc

    model, ranges = papers.appaw(), papers.appaw_ranges()
    model.r0(), model.simulate(1)  # these compile the rates, once
    return {
        FORMULA: seconds(lambda _: model.next_generation(), 1),
        "`with_values(...).r0()`": seconds(lambda x: model.with_values(beta=x).r0(), 500),
        "`prcc`, 1,000 samples": seconds(lambda x: prcc(model, ranges, seed=int(1000 * x)), 3),
        "`simulate(100)`": seconds(lambda x: model.with_values(beta=x).simulate(100), 30),
    }


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    print(json.dumps(times()))
