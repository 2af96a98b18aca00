"""A group test on every edge in NumPy, with Freedman-Lane permutations as matrix products.

It keeps only each permutation's largest |t|. Braid also finds its components.
"""

from pathlib import Path

import numpy as np

from files import Array, load_fc, load_scans

PERMUTATIONS, BATCH = 5000, 50
COVARIATES = ("age", "motion", "education", "score")


def run(study: Path, out: Path) -> None:
    scans = load_scans(study)
    z = np.arctanh(load_fc(study).astype(float))
    design = np.column_stack([np.ones(len(z)), *(scans[name].astype(float) for name in COVARIATES), scans["group"] == "patient"])
    basis, triangle = np.linalg.qr(design)
    basis *= np.sign(triangle.diagonal())
    z -= basis[:, :-1] @ (basis[:, :-1].T @ z)
    z /= np.linalg.norm(z, axis=0)
    freedom = len(z) - design.shape[1]

    def t_of(orders: Array) -> Array:
        # Residuals sum to zero in any order, so the constant needs no product.
        stacked = basis[orders, 1:].transpose(2, 0, 1)
        fitted = (stacked.reshape(-1, len(z)) @ z).reshape(*stacked.shape[:2], -1)
        return fitted[-1] * np.sqrt(freedom / (1 - np.einsum("cpe,cpe->pe", fitted, fitted)))

    identity = np.arange(len(z))[None]
    orders = np.random.default_rng(1).permuted(identity.repeat(PERMUTATIONS, 0), axis=1)
    largest = np.sort(np.concatenate([np.abs(t_of(batch)).max(1) for batch in np.split(orders, PERMUTATIONS // BATCH)]))
    t = t_of(identity)[0]
    np.save(out / "t.npy", t)
    np.save(out / "p_fwe.npy", (1 + PERMUTATIONS - largest.searchsorted(np.abs(t))) / (1 + PERMUTATIONS))
