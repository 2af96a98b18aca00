"""Writes the simulated studies that the benchmark reads."""

from pathlib import Path

import nibabel
import numpy as np

from files import Array
from workloads import Connectomes, Images


def save_table(path: Path, rows: list[tuple[object, ...]]) -> None:
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def connectomes(folder: Path, size: Connectomes) -> None:
    """Two circuits that follow the condition, among twelve modes that differ between people."""
    rng = np.random.default_rng(2018)
    n = size.regions
    i, j = np.triu_indices(n, 1)
    network = np.arange(n) * 8 // n
    within = network[i] == network[j]

    def noise(sd: float) -> Array:
        return sd * rng.standard_normal(len(i), dtype=np.float32)

    def save(name: str, edges: Array, diagonal: float) -> None:
        matrix = np.eye(n, dtype=np.float32) * diagonal
        matrix[i, j] = matrix[j, i] = edges
        np.save(folder / name, matrix)

    blocks = 10 * network[i] + network[j]
    circuits = np.array([np.isin(blocks, codes) * rng.uniform(0.5, 1.5, len(i)) for codes in ((11, 14), (27, 56))])
    modes = np.array([v[i] * v[j] for v in rng.standard_normal((12, n))])
    tracts = (rng.random(len(i)) < 0.14 + 0.56 * within) * np.exp(5 + noise(1))
    demand = np.array([rng.permutation(np.linspace(-0.3, 0.3, size.conditions)) for _ in circuits]).T
    scans: list[tuple[object, ...]] = [("subject", "condition", "fc", "sc", "group", "age", "motion", "education", "score")]
    for subject in range(size.subjects):
        save(f"{subject}_sc.npy", np.ceil(tracts * np.exp(noise(0.4))), 0)
        person = 0.45 * within + noise(0.08) + rng.normal(0, 0.025, len(modes)) @ modes
        about = (("control", "patient")[subject % 2], *rng.normal(50, 10, 4).round(2))
        for c in range(size.conditions):
            save(f"{subject}_{c}.npy", np.tanh(person + noise(0.1) + rng.normal(demand[c], 0.1) @ circuits), 1)
            scans.append((f"s{subject}", f"task{c}" if c else "rest", f"{subject}_{c}.npy", f"{subject}_sc.npy", *about))
    save_table(folder / "scans.csv", scans)
    save_table(folder / "regions.csv", [("name", "network"), *((f"r{k}", f"n{code}") for k, code in enumerate(network))])
    np.save(folder / "circuits.npy", circuits)
    (folder / "study.toml").write_text(
        'format = 1\nscans = "scans.csv"\nregions = "regions.csv"\n'
        '[divergence]\nbaseline = "rest"\n'
        '[compare]\nvariable = "group"\nreference = "control"\ncovariates = ["age", "motion", "education", "score"]\n'
    )


def images(folder: Path, size: Images) -> None:
    """Gaussian blobs on a jittered lattice, with time courses that spread along a random SC."""
    rng = np.random.default_rng(2024)
    count = size.networks
    side = int(np.ceil(count ** (1 / 3)))
    lattice = rng.permutation(np.argwhere(np.ones((side,) * 3)))[:count]
    centres = (0.1 + 0.8 * (lattice + 0.5) / side) * size.shape
    voxels = np.argwhere(np.ones(size.shape)).astype(np.float32)

    def maps(jitter: float) -> Array:
        moved = rng.normal(centres, jitter)
        return np.stack([np.exp(-np.square(voxels - c).sum(1) / 14) for c in moved], axis=1).astype(np.float32)

    def save(name: str, by_voxel: Array) -> None:
        volume = by_voxel.reshape(size.shape + by_voxel.shape[1:])
        nibabel.Nifti1Image(volume, np.diag([3.0, 3.0, 3.0, 1.0])).to_filename(folder / name)

    save("template.nii", maps(0))
    save("mask.nii", np.ones(len(voxels), np.float32))
    scans: list[tuple[object, ...]] = [("subject", "condition", "bold", "sc")]
    for scan in range(size.scans):
        sc = np.triu(rng.integers(1, 23, (count, count)) ** 2 * (rng.random((count, count)) < 0.3), 1).astype(float)
        sc += sc.T
        spreading = np.eye(count) - sc / (2 * np.linalg.norm(sc, 2))
        courses = np.linalg.solve(spreading, rng.standard_normal((count, size.volumes))).astype(np.float32)
        bold = rng.standard_normal((len(voxels), size.volumes), dtype=np.float32)
        bold *= 0.5
        bold += maps(0.7) @ courses + 100
        save(f"{scan}.nii", bold)
        np.save(folder / f"{scan}_sc.npy", sc)
        scans.append((f"s{scan}", "rest", f"{scan}.nii", f"{scan}_sc.npy"))
    save_table(folder / "scans.csv", scans)
    (folder / "study.toml").write_text(
        'format = 1\nscans = "scans.csv"\n[sfcica]\ntemplate = "template.nii"\nmask = "mask.nii"\nclean = false\n'
    )
