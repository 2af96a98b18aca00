"""What the baselines share."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]


def load_scans(study: Path) -> dict[str, NDArray[np.str_]]:
    header, *rows = csv.reader((study / "scans.csv").read_text().splitlines())
    return dict(zip(header, np.array(rows).T))


@cache
def _above_diagonal(regions: int) -> NDArray[np.intp]:
    return np.flatnonzero(~np.tri(regions, dtype=bool))


def edges_of(matrices: Array) -> Array:
    return matrices.reshape(*matrices.shape[:-2], -1).take(_above_diagonal(matrices.shape[-1]), axis=-1)


def load_fc(study: Path) -> Array:
    return np.array([edges_of(np.load(study / name)) for name in load_scans(study)["fc"]])
