"""Write one set of variables into a folder: with SciPy as MAT v4 and v5, and
with h5py in the layout of MAT v7.3. The argument after the folder is the side
of the matrices.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

CLASSES = {"float64": "double", "float32": "single", "bool": "logical"}


def put(group: h5py.Group, name: str, value: object, options: dict[str, object]) -> h5py.HLObject:
    """Store a value as MATLAB does: axes reversed, cells as references."""
    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for field, member in value.items():
            put(node, field, member, options)
    elif isinstance(value, str):
        node, kind = group.create_dataset(name, data=np.frombuffer(value.encode("utf-16le"), "<u2")[:, None]), "char"
    elif scipy.sparse.issparse(value):
        node, kind = group.create_group(name), "double"
        node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
        node["data"], node["ir"], node["jc"] = value.data, value.indices.astype("u8"), value.indptr.astype("u8")
    elif value.size == 0:
        node, kind = group.create_dataset(name, data=np.array(value.shape, "u8")), "double"
        node.attrs["MATLAB_empty"] = np.uint8(1)
    elif value.dtype.names:
        node, kind = group.create_group(name), "struct"
        for field in value.dtype.names:
            del put(node, field, value[field], options).attrs["MATLAB_class"]
    elif value.dtype == object:
        refs = group.file.require_group("#refs#")
        members = [put(refs, f"{group.name.strip('/')}{name}{i}", m, options).ref for i, m in enumerate(value.ravel("F"))]
        node, kind = group.create_dataset(name, data=np.array(members, h5py.ref_dtype).reshape(value.T.shape)), "cell"
    else:
        kind = CLASSES.get(value.dtype.name, value.dtype.name)
        data = np.ascontiguousarray(value.T, "u1" if value.dtype == bool else None)
        if value.dtype.kind == "c":
            data, kind = data.view([("real", "<f8"), ("imag", "<f8")]), "double"
        chunks = tuple(min(side, 3) for side in data.shape) if options else None
        node = group.create_dataset(name, data=data, chunks=chunks, **options)
    node.attrs["MATLAB_class"] = kind if "fletcher32" in options else np.bytes_(kind)
    return node


def save_v73(path: Path, variables: dict[str, object], libver: str = "earliest", **options: object) -> None:
    with h5py.File(path, "w", userblock_size=512, libver=libver) as file:
        for name, value in variables.items():
            put(file, name, value, options)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def cell(*members: object) -> np.ndarray:
    out = np.empty((1, len(members)), object)
    for i, member in enumerate(members):
        out[0, i] = member
    return out


folder, n = Path(sys.argv[1]), int(sys.argv[2])
rng = np.random.default_rng(1)
subjects = np.empty((1, 2), [("id", object), ("fc", object)])
subjects["id"], subjects["fc"] = cell("s1", "s2"), cell(*rng.normal(size=(2, n, n)))
flat = {
    "series": rng.normal(size=(n + 4, n)).astype("f4"),
    "counts": rng.integers(-999, 999, (n, n)).astype("i2"),
    "sparse": scipy.sparse.random(n + 1, n, 0.3, "csc", random_state=1),
    "z": rng.normal(size=(2, 3)) + 1j * rng.normal(size=(2, 3)),
    "title": "rest",
}
nested = {
    "stack": rng.normal(size=(n, n, 5)),
    "names": cell("Précunéus", "V1", "海馬"),
    "matrices": cell(*rng.normal(size=(3, n, n))),
    "mixed": cell(rng.normal(size=(2, 3)), "text", np.zeros((0, 0)), cell(np.eye(2) > 0, np.ones((1, 3)))),
    "subjects": subjects,
    "study": {"inner": {"fc": rng.normal(size=(n, n))}, "tr": np.array([[0.72]])},
}
everything = flat | nested
scipy.io.savemat(folder / "flat-v4.mat", flat, format="4")
scipy.io.savemat(folder / "flat-v5.mat", flat)
save_v73(folder / "flat-v73-latest.mat", flat, libver="latest")
scipy.io.savemat(folder / "all-v5.mat", everything)
scipy.io.savemat(folder / "all-v7.mat", everything, do_compression=True)
save_v73(folder / "all-v73-contiguous.mat", everything)
save_v73(folder / "all-v73-deflate.mat", everything, compression="gzip")
save_v73(folder / "all-v73-shuffle.mat", everything, compression="gzip", shuffle=True, fletcher32=True)
for name in ["stack", "sparse", "names", "z"]:
    save_v73(folder / f"{name}.small", {name: everything[name]}, compression="gzip", shuffle=True)
