"""CICA and sfCICA in NumPy. All the networks that are still climbing step together."""

from pathlib import Path

import nibabel
import numpy as np

from files import Array, load_scans

GAUSSIAN_LOG_COSH = 0.3745672075
THIRD = 1 / 3


def dots(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)[:, None]


def unit(rows: Array) -> Array:
    return rows / np.sqrt(dots(rows, rows))


class Scan:
    """A whitened scan, shared by both models."""

    def __init__(self, bold: Array, template: Array) -> None:
        bold = bold - bold.mean(1, keepdims=True)
        self.voxels = bold.shape[1]
        variances, axes = np.linalg.eigh(bold @ bold.T / self.voxels)
        first = variances.searchsorted(1e-10 * variances[-1], "right")
        spread, axes = np.sqrt(variances[first:]), axes[:, first:]
        self.white, self.mixing = (axes / spread).T @ bold, (axes * spread).T
        self.prior = template @ self.white.T / self.voxels
        self.start = unit(self.prior)
        self.at_start = self.non_gaussianity(self.start)
        self.gain = np.tan(np.pi / 2 * dots(self.start, self.prior)) / self.at_start[0] ** 2

    def non_gaussianity(self, rows: Array) -> tuple[Array, Array]:
        """The excess mean log cosh of each map, and its gradient."""
        maps = rows @ self.white
        tanh = np.tanh(maps)
        log_cosh = np.abs(maps).mean(1, keepdims=True) - np.log1p(np.abs(tanh)).mean(1, keepdims=True)
        return log_cosh - GAUSSIAN_LOG_COSH, tanh @ self.white.T / self.voxels

    def climb(self, coupling: Array) -> Array:
        rows, (excess, slope) = self.start.copy(), (part.copy() for part in self.at_start)
        centred = self.mixing - self.mixing.mean(1, keepdims=True)
        steps = np.ones((len(rows), 1))
        for _ in range(100):
            (live,) = np.nonzero(steps[:, 0] ** 2 >= 1e-5)
            if live.size == 0:
                break
            courses = rows @ centred
            lengths = np.sqrt(dots(courses, courses))
            neighbours = (THIRD / 2 * coupling @ (courses / lengths))[live]
            old, course, gain, prior = rows[live], (courses / lengths)[live], self.gain[live], self.prior[live]
            entropy = gain * excess[live] ** 2
            gradient = THIRD * (4 / np.pi * gain * excess[live] / (1 + entropy**2) * slope[live] + prior)
            gradient += (neighbours - dots(neighbours, course) * course) / lengths[live] @ centred.T
            new = unit(old + steps[live] * unit(gradient))
            new_excess, new_slope = self.non_gaussianity(new)
            rise = THIRD * (2 / np.pi * (np.arctan(gain * new_excess**2) - np.arctan(entropy)) + dots(new - old, prior))
            rise += dots(neighbours, unit(new @ centred) - course)
            accepted = rise >= 0.02 * steps[live] * np.sqrt(dots(gradient, gradient))
            steps[live] *= np.where(accepted, dots(new - old, new - old) >= 1e-5, 0.5)
            moved = accepted[:, 0]
            rows[live[moved]], excess[live[moved]], slope[live[moved]] = new[moved], new_excess[moved], new_slope[moved]
        return rows


def by_volume(image: nibabel.Nifti1Image) -> Array:
    return image.get_fdata().T.reshape(image.shape[3], -1)


def run(study: Path, out: Path) -> None:
    scans, priors = load_scans(study), nibabel.load(study / "template.nii")
    template = by_volume(priors)
    template = (template - template.mean(1, keepdims=True)) / template.std(1, keepdims=True)
    for subject, bold, sc in zip(scans["subject"], scans["bold"], scans["sc"]):
        scan, counts = Scan(by_volume(nibabel.load(study / bold)), template), np.load(study / sc)
        for model, coupling in {"cica": 0 * counts, "sfcica": counts / counts.sum(1).max()}.items():
            rows = scan.climb(coupling)
            maps = (rows @ scan.white).astype(np.float32).reshape(priors.shape[::-1]).T
            nibabel.Nifti1Image(maps, priors.affine).to_filename(out / f"{subject}_{model}_maps.nii.gz")
            np.savetxt(out / f"{subject}_{model}_timecourses.tsv", (rows @ scan.mixing).T, delimiter="\t")
