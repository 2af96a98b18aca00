"""Time braid-cli against NumPy on simulated studies of the papers' size, files in to files out.

Prints a Markdown table. Times, peak memory and ratios are medians over the rounds.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import workloads

OPENBLAS_CORES = {"avx512": "SkylakeX", "avx2": "Haswell"}


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s | {self.megabytes:.0f} MB"


def typical(costs: list[Cost]) -> Cost:
    return Cost(median(c.seconds for c in costs), median(c.megabytes for c in costs))


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch = options, scratch
        self.environment = {key: value for key, value in os.environ.items() if not key.startswith(("OPENBLAS_", "BRAID_"))}
        self.environment["BRAID_CACHE"] = "off"
        if options.kernel:
            self.environment["BRAID_KERNEL"] = options.kernel
        if options.kernel in OPENBLAS_CORES:
            self.environment["OPENBLAS_CORETYPE"] = OPENBLAS_CORES[options.kernel]

    def measure(self, *command: str | Path) -> Cost:
        """A child's peak memory starts at its parent's, so this process stays small."""
        with tempfile.TemporaryFile("w+") as said:
            began = time.monotonic()
            child = subprocess.Popen(command, env=self.environment, stdout=said, stderr=said)
            _, child.returncode, usage = os.wait4(child.pid, 0)
            seconds = time.monotonic() - began
            if child.returncode != 0:
                said.seek(0)
                sys.exit(f"{' '.join(map(str, command))} failed:\n{said.read()}")
        return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))

    def step(self, step: str, name: str, *folders: Path) -> Cost:
        size = "quick" if self.options.quick else "full"
        return self.measure(sys.executable, "-B", Path(__file__).with_name("steps.py"), step, name, size, *folders)

    def rounds(self, name: str, with_baseline: bool) -> tuple[list[Cost], list[Cost]]:
        """The baseline's costs and Braid's, taken in turns so that both meet the same load."""
        workload = workloads.named(name, self.options.quick)
        settings = [word for setting in workload.settings for word in ("--set", setting)]
        theirs, ours = [], []
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            study = Path(folder)
            self.step("write", name, study)
            for _ in range(self.options.rounds):
                with tempfile.TemporaryDirectory(dir=self.scratch) as results:
                    out = Path(results)
                    ours.append(self.measure(self.options.program, "run", workload.method, study / "study.toml", "--out", out / "braid", *settings))
                    if with_baseline:
                        theirs.append(self.step("baseline", name, study, out))
                        self.step("check", name, study, out, out / "braid")
        return theirs, ours

    def ratios(self, names: list[str]) -> None:
        print("| Workload | NumPy time | NumPy memory | Braid time | Braid memory | NumPy time / Braid time |\n|---|---|---|---|---|---|")
        for name in names:
            theirs, ours = self.rounds(name, with_baseline=True)
            ratio = median(a.seconds / b.seconds for a, b in zip(theirs, ours))
            print(f"| {name} | {typical(theirs)} | {typical(ours)} | {ratio:.2f} |", flush=True)

    def growth(self, names: list[str]) -> None:
        print("| Workload | Time | Memory | Growth of data | of time | of memory |\n|---|---|---|---|---|---|")
        usual: dict[str, Cost] = {}
        for name in names:
            grown = workloads.named(name, self.options.quick)
            if grown.method not in usual:
                usual[grown.method] = typical(self.rounds(grown.method, with_baseline=False)[1])
                print(f"| {grown.method} | {usual[grown.method]} | 1 | 1 | 1 |", flush=True)
            cost, base = typical(self.rounds(name, with_baseline=False)[1]), usual[grown.method]
            data = grown.study.numbers() / workloads.named(grown.method, self.options.quick).study.numbers()
            print(f"| {name} | {cost} | {data:.1f} | {cost.seconds / base.seconds:.1f} | {cost.megabytes / base.megabytes:.1f} |", flush=True)


def main() -> None:
    known = workloads.USUAL | workloads.GROWN
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="braid-cli")
    parser.add_argument("names", nargs="*", metavar="workload", help="any of: " + ", ".join(known))
    parser.add_argument("--growth", action="store_true", help="run the tenfold workloads instead of the usual ones")
    parser.add_argument("--kernel", choices=[*OPENBLAS_CORES, "neon", "portable"], help="hold Braid, and on x86 OpenBLAS, to one instruction set")
    parser.add_argument("--rounds", type=int, default=3, help="how often each workload runs (default 3)")
    parser.add_argument("--quick", action="store_true", help="shrink the studies, to check that the benchmark works")
    options = parser.parse_intermixed_args()
    options.program = options.program.resolve()
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"no workload is called {unknown[0]}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    names = options.names or list(workloads.GROWN if options.growth else workloads.USUAL)
    with tempfile.TemporaryDirectory(prefix="braid-bench-") as scratch:
        bench = Bench(options, Path(scratch))
        if usual := [name for name in names if name in workloads.USUAL]:
            bench.ratios(usual)
        if grown := [name for name in names if name in workloads.GROWN]:
            bench.growth(grown)


if __name__ == "__main__":
    main()
