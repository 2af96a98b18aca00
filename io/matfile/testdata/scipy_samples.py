"""Print, as JSON, what SciPy reads from each MAT file in a folder.

Values are named as matfile.Decode documents. A file SciPy refuses gives null.
"""

import base64
import json
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse

Leaf = tuple[str, np.ndarray]


def is_plain(value: object, kinds: str) -> bool:
    return type(value) is np.ndarray and value.dtype.kind in kinds


def cells(name: str, members: list[np.ndarray]) -> Iterator[Leaf]:
    if members and all(is_plain(m, "U") and m.size <= 1 for m in members):
        yield name, np.array(["".join(m) for m in members])
    elif members and all(is_plain(m, "fiub") and m.size and m.ndim == 2 and m.shape == members[0].shape for m in members):
        yield name, np.stack([m.squeeze() for m in members])
    else:
        for i, member in enumerate(members):
            yield from leaves(f"{name}{{{i + 1}}}", member)


def leaves(name: str, value: np.ndarray) -> Iterator[Leaf]:
    if scipy.sparse.issparse(value):
        value = value.toarray()
    if value is None or isinstance(value, (scipy.io.matlab.MatlabFunction, scipy.io.matlab.MatlabOpaque)):
        return
    if value.dtype.names:
        for field in value.dtype.names:
            members = list(value[field].ravel("F"))
            if field.startswith("_"):  # SciPy renames a repeated field
                continue
            yield from leaves(f"{name}.{field}", members[0]) if len(members) == 1 else cells(f"{name}.{field}", members)
    elif value.dtype == object:
        yield from cells(name, list(value.ravel("F")))
    elif value.dtype.kind == "c":
        yield f"{name}.real", value.real
        yield f"{name}.imag", value.imag
    elif value.size:
        yield name, value


def describe(name: str, value: np.ndarray) -> dict[str, object]:
    if value.dtype.kind == "U":
        return {"Name": name, "Text": [line.rstrip(" ") for line in value.ravel()]}
    return {"Name": name, "Shape": value.shape, "Values": base64.b64encode(value.astype("<f8").tobytes("C")).decode()}


def read(path: Path) -> list[dict[str, object]] | None:
    try:
        variables = scipy.io.loadmat(path)
    except Exception:
        return None
    return [describe(*leaf) for name, value in variables.items() if not name.startswith("__") for leaf in leaves(name, value)]


warnings.simplefilter("ignore")
print(json.dumps({path.name: read(path) for path in Path(sys.argv[1]).glob("*.mat")}))
