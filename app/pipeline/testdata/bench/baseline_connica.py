"""Hybrid connICA in NumPy, at Braid's default settings."""

from pathlib import Path

import numpy as np

from files import Array, edges_of, load_scans

COMPONENTS, RUNS, PER_CONDITION = 10, 100, 10


def structural_correlation(counts: Array) -> Array:
    weights = np.log10(counts.astype(float) + 1)
    others = len(weights) - 2
    means = (weights.sum(1, keepdims=True) - weights) / others
    squares = weights**2
    variances = (squares.sum(1, keepdims=True) - squares) / others - means**2
    scale = np.sqrt(variances * variances.T)
    return np.divide(weights @ weights / others - means * means.T, scale, out=np.zeros_like(scale), where=scale > 0)


def nearest_orthonormal(rows: Array) -> Array:
    left, _, right = np.linalg.svd(rows, full_matrices=False)
    return left @ right


def unmix(profiles: Array, rng: np.random.Generator) -> Array:
    edges = profiles.shape[1]
    variances, axes = np.linalg.eigh(profiles @ profiles.T / edges)
    dropped = min(np.count_nonzero(variances.cumsum() <= 0.1 * variances.sum()), len(variances) - COMPONENTS)
    white = (axes[:, dropped:] * variances[dropped:] ** -0.5).T @ profiles
    rows = nearest_orthonormal(rng.normal(size=(COMPONENTS, len(white))))
    damping, height = 0.0, -np.inf
    for _ in range(1000):
        sources = rows @ white
        sources *= np.square(sources)
        pull = sources @ white.T / edges - 3 * rows
        kurtosis = np.einsum("ij,ij->i", pull, rows)
        before, height = height, np.abs(kurtosis).sum()
        if height <= before:
            damping = max(2 * damping, np.abs(kurtosis).min())
        previous, rows = rows, nearest_orthonormal(np.sign(kurtosis)[:, None] * pull + damping * rows)
        if np.abs(np.einsum("ij,ij->i", rows, previous)).min() > 1 - 1e-4:
            break
    return rows @ white


def robust(components: Array) -> Array:
    r = (components @ components.T / components.shape[1]).reshape(-1, RUNS, COMPONENTS)
    left, traits = np.abs(r), []
    while True:
        closest = left.max(2)
        closest[closest < 0.5] = 0
        centre = (np.count_nonzero(closest, axis=1) + closest.sum(1) / (RUNS + 1)).argmax()
        (runs,) = closest[centre].nonzero()
        if 2 * len(runs) < RUNS:
            return np.array(traits)
        which = left[centre, runs].argmax(1)
        members = runs * COMPONENTS + which
        total = np.sign(r[centre, runs, which]) @ components[members]
        traits.append(total / np.copysign(total.std(), np.dot(total * total, total)))
        left[members] = left[:, runs, which] = 0


def run(study: Path, out: Path) -> None:
    scans = load_scans(study)
    counts = {name: np.load(study / name) for name in set(scans["sc"])}
    shared = np.all([edges_of(sc) > 0 for sc in counts.values()], axis=0)
    structure = {name: edges_of(structural_correlation(sc))[shared] for name, sc in counts.items()}
    profiles = np.array([np.concatenate([edges_of(np.load(study / fc)), structure[sc]]) for fc, sc in zip(scans["fc"], scans["sc"])])
    profiles -= profiles.mean(1, keepdims=True)

    # Every subject has every condition, so the scans form a table.
    table = np.arange(len(profiles)).reshape(len(counts), -1)
    conditions = np.arange(table.shape[1]).repeat(PER_CONDITION)
    rng = np.random.default_rng(1)
    components = np.empty((RUNS, COMPONENTS, profiles.shape[1]), np.float32)
    for found in components:
        found[:] = unmix(profiles[table[rng.permutation(len(table))[: len(conditions)], conditions]], rng)
    traits = robust(components.reshape(RUNS * COMPONENTS, -1))
    np.save(out / "traits.npy", traits)
    np.save(out / "weights.npy", profiles @ traits.T / traits.shape[1])
