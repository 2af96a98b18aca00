"""The parts of the benchmark that need NumPy. bench.py runs each in a process of its own."""

import importlib
import sys
from pathlib import Path

import numpy as np

import workloads
from files import Array, edges_of


def write(workload: workloads.Workload, study: Path) -> None:
    import simulate  # The baselines are timed, and should not pay for loading it.

    if isinstance(workload.study, workloads.Connectomes):
        simulate.connectomes(study, workload.study)
    else:
        simulate.images(study, workload.study)


def worst_match(wanted: Array, found: Array) -> float:
    return float(np.abs(np.corrcoef(wanted, found)[: len(wanted), len(wanted) :]).max(1).min())


def agreement(method: str, study: Path, baseline: Path, braid: Path) -> float:
    """The lowest correlation between what the two programs found."""
    if method == "connica":
        # Their draws differ, so each is held against the planted circuits.
        circuits = np.load(study / "circuits.npy")
        theirs = np.load(baseline / "traits.npy")[:, : circuits.shape[1]]
        return min(worst_match(circuits, theirs), worst_match(circuits, edges_of(np.load(braid / "traits_fc.npy"))))
    if method == "sfcica":
        theirs = np.loadtxt(baseline / "s0_sfcica_timecourses.tsv")
        return worst_match(theirs.T, np.loadtxt(braid / "scans/s0_rest/sfcica_timecourses.tsv", skiprows=1).T)
    name = {"divergence": "jsd.npy", "compare": "t.npy"}[method]
    return float(np.corrcoef(np.load(baseline / name).ravel(), edges_of(np.load(braid / name)).ravel())[0, 1])


def main(step: str, name: str, size: str, *paths: str) -> None:
    workload, folders = workloads.named(name, size == "quick"), [Path(path) for path in paths]
    if step == "write":
        write(workload, *folders)
    elif step == "baseline":
        importlib.import_module("baseline_" + workload.method).run(*folders)
    elif not (r := agreement(workload.method, *folders)) >= (0.93 if workload.method == "connica" else 0.999):
        sys.exit(f"{name}: the results disagree (r = {r:.4f}), so their times cannot be compared")


if __name__ == "__main__":
    main(*sys.argv[1:])
