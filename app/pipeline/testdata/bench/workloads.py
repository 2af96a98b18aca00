"""The benchmark's workloads. This module loads no NumPy: see bench.measure."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Connectomes:
    subjects: int = 100
    conditions: int = 8
    regions: int = 374

    def numbers(self) -> int:
        return self.subjects * self.conditions * self.regions**2


@dataclass(frozen=True)
class Images:
    scans: int = 6
    volumes: int = 157
    shape: tuple[int, int, int] = (40, 42, 36)
    networks: int = 53

    def numbers(self) -> int:
        return self.scans * self.volumes * self.shape[0] * self.shape[1] * self.shape[2]


Study = Connectomes | Images


@dataclass(frozen=True)
class Workload:
    method: str
    study: Study
    settings: tuple[str, ...] = ()

    def shrunk(self) -> "Workload":
        """A small version, for checking that the benchmark works."""
        s = self.study
        if isinstance(s, Connectomes):
            return replace(self, study=replace(s, regions=s.regions // 8))
        x, y, z = (n // 3 for n in s.shape)
        return replace(self, study=Images(max(1, s.scans // 6), s.volumes // 4, (x, y, z), 8))


USUAL = {
    "connica": Workload("connica", Connectomes()),
    "divergence": Workload("divergence", Connectomes(), ("permutations=0",)),
    # The baseline does no permutations: this row sets them beside its plain run.
    "divergence-permutations": Workload("divergence", Connectomes(), ("permutations=1000",)),
    "sfcica": Workload("sfcica", Images()),
    "compare": Workload("compare", Connectomes(subjects=200, conditions=1), ("permutations=5000",)),
}

_MANY, _FINE = Connectomes(subjects=1000), Connectomes(regions=1000)

# Each is set beside the usual workload of its method.
GROWN = {
    "connica-8000-scans": Workload("connica", _MANY, ("per_condition=10",)),
    "connica-8000-scans-800-drawn": Workload("connica", _MANY),
    "divergence-8000-scans": replace(USUAL["divergence"], study=_MANY),
    "connica-1000-regions": Workload("connica", _FINE),
    "divergence-1000-regions": replace(USUAL["divergence"], study=_FINE),
    "sfcica-60-scans": Workload("sfcica", Images(scans=60)),
    "sfcica-long-scan": Workload("sfcica", Images(scans=1, volumes=1200, shape=(50, 80, 50))),
}


def named(name: str, quick: bool) -> Workload:
    workload = (USUAL | GROWN)[name]
    return workload.shrunk() if quick else workload
