"""Write a small cohort as each pipeline does, under the folder given.

Every cohort holds the same three subjects, whose true edges go to truth.npy:
FC of subjects 1 to 3, then their streamline counts.
"""

import sys
from pathlib import Path

import h5py
import nibabel as nib
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
from nibabel import cifti2

REGIONS, POINTS = 12, 60
NAMES = [f"{side}_{area}" for side in "LR" for area in "insula cuneus amygdala precuneus thalamus putamen".split()]
UPPER = np.triu_indices(REGIONS, 1)
ROOT = Path(sys.argv[1])

rng = np.random.default_rng(1)
module = np.arange(REGIONS) // 4
SERIES = [rng.standard_normal((POINTS, REGIONS)) + 0.8 * rng.standard_normal((POINTS, 3))[:, module] for _ in range(3)]
FC = [np.corrcoef(x.T) for x in SERIES]
COUNTS = [np.triu(rng.integers(2, 30, (REGIONS, REGIONS)) * np.where(module[:, None] == module, 90.0, 1.0), 1) for _ in range(3)]
COUNTS = [m + m.T for m in COUNTS]
LENGTHS = np.where(COUNTS[0] > 0, 40.3 + COUNTS[0] % 97, 0)
SUBJECTS = list(zip(["01", "02", "03"], SERIES, FC, COUNTS))


def at(name: str) -> Path:
    path = ROOT / name
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def fisher(r: np.ndarray, diagonal: float) -> np.ndarray:
    z = np.arctanh(r - np.diag(np.diag(r)))
    np.fill_diagonal(z, diagonal)
    return z


def cells(values: list) -> np.ndarray:
    boxed = np.empty((1, len(values)), dtype=object)
    for i, value in enumerate(values):
        boxed[0, i] = value
    return boxed


def save_v73(name: str, variables: dict[str, np.ndarray]) -> None:
    with h5py.File(at(name), "w", userblock_size=512, libver="earliest") as file:
        for key, value in variables.items():
            file.create_dataset(key, data=value.T, compression="gzip", shuffle=True).attrs["MATLAB_class"] = np.bytes_("double")
    with open(at(name), "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def structural() -> None:
    for s, _, fc, counts in SUBJECTS:
        for pipeline in "mrtrix", "probtrackx", "dsistudio", "qsirecon":
            np.save(at(f"{pipeline}/fc/sub-{s}.npy"), fc)
        np.savetxt(at(f"mrtrix/sub-{s}/connectome.csv"), np.triu(counts) + 7 * np.eye(REGIONS), fmt="%d", header="command_history: tck2connectome")
        np.savetxt(at(f"mrtrix/sub-{s}/meanlength.csv"), np.triu(LENGTHS), delimiter=",")
        skew = np.triu(np.ones_like(counts), 1)
        at(f"probtrackx/{s}/dti.bedpostX/fdt_network_matrix").write_text("".join("".join(f"{v:g}  " for v in row) + "\n" for row in counts + skew - skew.T))
        np.savetxt(at(f"probtrackx/{s}/dti.bedpostX/waytotal"), counts.sum(1), fmt="%d")
        np.savetxt(at(f"probtrackx/{s}/dti.bedpostX/fdt_network_matrix_lengths"), LENGTHS)
        name = np.frombuffer(("\n".join(NAMES) + "\n").encode(), np.uint8)[None]
        measures = {"mean length(mm) r2r": LENGTHS, "dti_fa r2r": LENGTHS / 200, "number of tracts r2r": counts}
        scipy.io.savemat(at(f"dsistudio/sub-{s}_dwi.tt.gz.atlas.connectivity.mat"), {**measures, "name": name}, format="4")
        variables = {"atlas_Other_region_ids": np.arange(7), "atlas_Other_radius2_count_connectivity": counts[:7, :7]}
        order = np.arange(REGIONS)[::-1]
        for measure, m in ("radius2_meanlength", LENGTHS), ("radius2_count", counts), ("sift_invnodevol_radius2_count", counts / 7.3):
            variables[f"atlas_Mine_{measure}_connectivity"] = m
        variables |= {"atlas_Mine_region_ids": order + 1, "atlas_Mine_region_labels": np.array(NAMES)}
        scipy.io.savemat(at(f"qsirecon/sub-{s}/dwi/sub-{s}_space-T1w_connectivity.mat"), variables, do_compression=True)


def functional() -> None:
    for s, series, fc, _ in SUBJECTS:
        stem = f"xcpd/sub-{s}/func/sub-{s}_task-rest_space-MNI152NLin2009cAsym"
        pd.DataFrame(fc, index=NAMES, columns=NAMES).to_csv(at(f"{stem}_seg-Mine_stat-pearsoncorrelation_relmat.tsv"), sep="\t", index_label="Node")
        pd.DataFrame(series, columns=NAMES).to_csv(at(f"{stem}_seg-Mine_stat-mean_timeseries.tsv"), sep="\t", index=False)
        pd.DataFrame({"Node": NAMES, "coverage": 1.0}).to_csv(at(f"{stem}_seg-Mine_stat-coverage_bold.tsv"), sep="\t", index=False)
        pd.DataFrame(rng.standard_normal((POINTS, 6)), columns=list("abcdef")).to_csv(at(f"{stem}_motion.tsv"), sep="\t", index=False)
        for name, m in ("ROISignals", series), ("ROICorrelation", fc), ("ROICorrelation_FisherZ", fisher(fc, np.inf)):
            scipy.io.savemat(at(f"dpabi/{name}_Sub_0{s}.mat"), {name: m})
            np.savetxt(at(f"dpabi/{name}_Sub_0{s}.txt"), m, fmt="%.7e", delimiter="\t")
        site, separator = ("NYU", ",") if s == "03" else ("UM_1", "\t")
        header = separator.join(f"#{2001 + 10 * i}" for i in range(REGIONS))
        np.savetxt(at(f"abide/{site}_00512{s}_rois_aal.1D"), series, delimiter=separator, header=header, comments="")
        np.savetxt(at(f"brainnet/Edge_{s}.edge"), fc, delimiter="\t", header="made by hand")
    at("xcpd/participants.tsv").write_text("participant_id\tage\tgroup\nsub-03\tn/a\tb\nsub-01\t21\ta\nsub-02\t22\ta\n")
    at("abide/Phenotypic_V1_0b.csv").write_text("SITE_ID,SUB_ID,DX_GROUP,age\nUM_1,51201,1,21\nUM_1,51202,2,22\nNYU,51203,1,\nNYU,51204,1,9\n")
    at("brainnet/Node.node").write_text("# nodes\n" + "".join(f"{-40 if i < 6 else 40}\t{9 * (i % 6)}\t5\t1\t2\t{n}\n" for i, n in enumerate(NAMES)))

    # A fourth subject was not processed, and two targets are not sources.
    z = np.full((REGIONS, REGIONS + 2, 4), np.nan)
    for i, fc in enumerate(FC):
        z[:, :, i] = np.c_[fisher(fc, np.nan), rng.standard_normal((REGIONS, 2)) / 9]
    xyz = cells([np.array([[-40.0 if i < 6 else 40.0, 9 * (i % 6), 5]]) for i in range(REGIONS)])
    conn = {"Z": z, "names": cells(NAMES), "names2": cells([*NAMES, "Grey Matter", "CSF"]), "xyz": xyz, "DOF": np.ones((1, 4)), "SE": np.ones((4, REGIONS + 2))}
    scipy.io.savemat(at("conn/firstlevel/SBC_01/resultsROI_Condition001.mat"), conn)

    save_v73("gift/study_postprocess_results.mat", {"fnc_corrs_all": np.array([fisher(fc, 0) for fc in FC])[:, None]})
    at("gift/Template.txt").write_text("SC, 1, 2, 3, 4\r\nAU, 5, 6, 7, 8\r\nSM, 9, 10, 11, 12\r\n")


def hcp() -> None:
    def surface(vertices: np.ndarray) -> cifti2.BrainModelAxis:
        return cifti2.BrainModelAxis.from_surface(vertices, 2 * REGIONS, "CortexLeft")

    parcels = cifti2.ParcelsAxis.from_brain_models([(name, surface(np.array([2 * i, 2 * i + 1]))) for i, name in enumerate(NAMES)])
    time, vertices = cifti2.SeriesAxis(0, 0.72, POINTS), surface(np.arange(2 * REGIONS))
    for s, series, fc, _ in SUBJECTS:
        noise = rng.standard_normal(series.shape)
        dense = np.stack([series + noise, series - noise], 2).reshape(POINTS, -1)
        for form, data, axes in ("ptseries", series, (time, parcels)), ("pconn", fc, (parcels, parcels)), ("dtseries", dense, (time, vertices)):
            nib.Cifti2Image(data, axes).to_filename(at(f"{form}/1003{s}/MNINonLinear/Results/rfMRI_REST1_LR/rfMRI_REST1_LR_Atlas_MSMAll.{form}.nii"))
    table = {0: ("???", (0, 0, 0, 0))} | {i + 1: (name, (1, 0, 0, 1)) for i, name in enumerate(NAMES)}
    labels = np.repeat(np.arange(1.0, REGIONS + 1), 2)[None]
    nib.Cifti2Image(labels, (cifti2.LabelAxis(["atlas"], [table]), vertices)).to_filename(at("dtseries/Mine.dlabel.nii"))


def people() -> None:
    with pd.ExcelWriter(at("workbook/connectivity.xlsx")) as book:
        for s, _, fc, _ in SUBJECTS:
            pd.DataFrame(fc, index=NAMES, columns=NAMES).to_excel(book, sheet_name=f"P{s}")
    pd.DataFrame({"Subject": ["P03", "P01", "P02"], "age": [None, 21, 22]}).to_excel(at("workbook/clinical.xlsx"), index=False)
    for s, series, fc, counts in SUBJECTS:
        pd.DataFrame(fc, index=NAMES, columns=NAMES).to_csv(at(f"r/{s}.csv"), quoting=2)
        pd.DataFrame(fc).to_csv(at(f"pandas/fc_{s}.csv.gz"))
        pd.DataFrame(counts.astype(int)).to_csv(at(f"pandas/sc_{s}.csv.gz"))
        edges = pd.DataFrame({"source": np.array(NAMES)[UPPER[0]], "target": np.array(NAMES)[UPPER[1]], "weight": fc[UPPER]})
        edges.to_csv(at(f"edgelists/s{s}.csv"), index=False)
        scipy.io.savemat(at(f"struct/s{s}.mat"), {"data": {"corr": fc, "fibres": scipy.sparse.csc_matrix(counts), "tr": 2.0}})
        np.save(at(f"ownstacks/s{s}.npy"), fc[None].repeat(4, 0))
        np.savez(at(f"several/s{s}.npz"), first=fc, second=np.corrcoef(series[:20].T))
    scipy.io.savemat(at("stacklast/all.mat"), {"FC": np.stack(FC, 2), "SC": np.stack(COUNTS, 2), "age": [21, 22, np.nan]})
    np.save(at("stackfirst/fc.npy"), FC)
    np.save(at("stackfirst/sc.npy"), COUNTS)
    at("stackfirst/subjects.txt").write_text("ann\nbob\ncy\n")
    scipy.io.savemat(at("cells/all.mat"), {"timeseries": cells(SERIES), "subjects": cells(["ann", "bob", "cy"])})
    pd.DataFrame([fc[UPPER] for fc in FC], index=["ann", "bob", "cy"]).to_csv(at("edgerows/edges.csv"))


for write in structural, functional, hcp, people:
    write()
np.save(at("truth.npy"), [m[UPPER] for m in FC + COUNTS])
