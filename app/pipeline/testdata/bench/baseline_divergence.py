"""Jensen-Shannon divergence and search information in NumPy, with no permutations."""

from pathlib import Path

import numpy as np
from scipy.sparse import csgraph, csr_matrix
from scipy.special import entr

from files import Array, load_fc, load_scans

BINS = 10


def shares(scans: Array) -> Array:
    """Bins x edges."""
    below = [np.count_nonzero(scans < bound, axis=0) for bound in np.linspace(-1, 1, BINS + 1)[1:-1]]
    return np.diff(below, axis=0, prepend=0, append=len(scans)) / len(scans)


def bits(p: Array) -> Array:
    return entr(p).sum(0) / np.log(2)


def search_information(weights: Array) -> Array:
    lengths = csr_matrix(weights)
    lengths.data **= -1
    distance, before = csgraph.shortest_path(lengths, method="D", return_predecessors=True)
    sources, strength = np.arange(len(weights)), weights.sum(1)
    total = np.zeros_like(weights)
    # All sources advance together, each to its next nearest region.
    for target in distance.argsort(1).T[1:]:
        via = before[sources, target]
        total[sources, target] = total[sources, via] + np.log2(strength[via] / weights[via, target])
    return (total + total.T) / 2


def run(study: Path, out: Path) -> None:
    scans, fc = load_scans(study), load_fc(study)
    rest, *tasks = (shares(fc[scans["condition"] == name]) for name in dict.fromkeys(scans["condition"]))
    np.save(out / "jsd.npy", [bits((rest + task) / 2) - (bits(rest) + bits(task)) / 2 for task in tasks])
    names = set(scans["sc"])
    group = sum(np.log10(np.load(study / name).astype(float) + 1) for name in names) / len(names)
    np.save(out / "search_information.npy", search_information(group))
