"""Relighting Sponza, and learning two environment maps. Needs ../shared, and about 3 GB.

`--earlier FILE` adds a transfer of Sponza that another release baked, to compare with.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from lightkiln.envmap.fit import read_map, score
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.weights import read_weights
from lightkiln.maths.box import vector
from lightkiln.maths.measures import energy_ratio, mean_point_error, relative_l1
from lightkiln.maths.vectors import cosine_directions
from lightkiln.prt.bake import bake_transfer, grouped, ungrouped
from lightkiln.prt.lighting import Lighting, lighting_of, sun
from lightkiln.prt.relight import Relighter
from lightkiln.prt.sample import corner_weights, irradiance_at
from lightkiln.prt.shadows import SunShadows
from lightkiln.prt.surfels import find_surfels
from lightkiln.prt.transfer import Transfer
from lightkiln.prt.transfer_file import describe_transfer, read_transfer, write_transfer
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.prt import PrtSettings
from lightkiln.trace.setup import open_tracer
from lightkiln.trace.tracer import Tracer

SHARED = Path(__file__).resolve().parents[2] / "shared"
OTHER_SUNS = ((0.7, 0.65, 0.1), (-0.3, 0.8, -0.5))
AXES = np.vstack([np.eye(3), -np.eye(3)])
BOUNCES, REFERENCE_PATHS = 8, 4096
BUDGET = 2048


@dataclass(frozen=True)
class Case:
    tracer: Tracer
    positions: np.ndarray
    normals: np.ndarray
    truth: np.ndarray

    @classmethod
    def traced(cls, tracer: Tracer, positions: np.ndarray, normals: np.ndarray) -> "Case":
        light = tracer.irradiance(positions, normals, spp=REFERENCE_PATHS, bounces=BOUNCES, seed=9)
        return cls(tracer, positions, normals, light.values)

    @property
    def lighting(self) -> Lighting:
        return lighting_of(self.tracer.scene.lights, self.tracer.sky)

    def errors(self, transfer: Transfer, coefficients: np.ndarray) -> tuple[float, float]:
        got = irradiance_at(transfer, coefficients, self.positions, self.normals)
        return relative_l1(got, self.truth), energy_ratio(got, self.truth)

    def scores(self, relighter: Relighter) -> str:
        coefficients = relighter.converge(self.lighting)
        got = irradiance_at(relighter.transfer, coefficients, self.positions, self.normals)
        error, each, energy = (
            f(got, self.truth) for f in (relative_l1, mean_point_error, energy_ratio)
        )
        return f"{error:.1%} ({each:.1%}, {energy:.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("accuracy", "speed", "maps"))
    parser.add_argument("--transfer", type=Path, help="Sponza, already baked by `lightkiln prt`")
    parser.add_argument("--earlier", type=Path)
    options = parser.parse_args()
    if options.only != "maps":
        tracer = open_tracer(SHARED / "scenes/sponza.glb", LightingSettings(sky=(0.6, 0.8, 1.2)))
        with tempfile.TemporaryDirectory() as folder:
            path = options.transfer or Path(folder, "sponza.bytes")
            if not options.transfer:
                write_transfer(path, bake_transfer(tracer, PrtSettings.parse({})))
            if options.only != "speed":
                accuracy(tracer, path, options.earlier)
            if options.only != "accuracy":
                speed(tracer, read_transfer(path))
    if options.only in (None, "maps"):
        environment_maps()


def accuracy(tracer: Tracer, path: Path, earlier: Path | None) -> None:
    """At the reference's points: against Mitsuba under the scene's sun, else our path tracer."""
    files = {"Default": path} | ({"Earlier": earlier} if earlier else {})
    transfers = {name: read_transfer(file) for name, file in files.items()}
    relighters = {name: Relighter(transfer) for name, transfer in transfers.items()}
    uncorrected = replace(transfers["Default"], gains=transfers["Default"].gains[:0])
    rivals = relighters | {"Without the correction": Relighter(uncorrected)}
    cases = []
    for name in ("surface", "tilted", "free"):
        given = read_samples(SHARED / f"reference/sponza-{name}.csv")
        assert given.normals is not None
        cases.append((name, Case(tracer, given.positions, given.normals, given.values)))
    for toward in OTHER_SUNS:
        lit = tracer.relit(lights=(sun(toward, tracer.scene.lights[0].intensity),))
        cases += [(name, Case.traced(lit, c.positions, c.normals)) for name, c in cases[:3:2]]
    print("Relative L1, with mean point error and energy ratio in brackets.\n")
    row("Points", "Toward the sun", *rivals)
    row(*["---"] * (2 + len(rivals)))
    for name, case in cases:
        row(name, direction(case), *(case.scores(relighter) for relighter in rivals.values()))

    times = fastest(*(partial(each.converge, cases[0][1].lighting) for each in relighters.values()))
    print("\n| Transfer | File | Unpacked | Converged relight |\n|---|---|---|---|")
    for (name, transfer), taken in zip(transfers.items(), times, strict=True):
        sizes = files[name].stat().st_size, unpacked_size(transfer)
        row(name, *(f"{size / 2**20:.1f} MiB" for size in sizes), f"{1000 * taken:.0f} ms")
    print(f"\n{describe_transfer(transfers['Default'])}\n")


def unpacked_size(transfer: Transfer) -> int:
    return sum(table.nbytes for table in vars(transfer).values() if isinstance(table, np.ndarray))


def speed(tracer: Tracer, transfer: Transfer) -> None:
    (own,) = tracer.scene.lights
    probes = read_samples(SHARED / "reference/sponza-sh.csv")
    points = np.repeat(probes.positions, 6, axis=0), np.tile(AXES, (len(probes), 1))
    suns = [own, *(sun(toward, own.intensity) for toward in OTHER_SUNS)]
    cases = [Case.traced(tracer.relit(lights=(light,)), *points) for light in suns]
    relighter = Relighter(transfer)
    print("| Sun | Relative L1 | Energy ratio | Paths to match | Relight | Rebake | Ratio |")
    print("|---|---|---|---|---|---|---|")
    for case in cases:
        error, energy = case.errors(transfer, relighter.converge(case.lighting))
        paths = paths_to_match(case, transfer, error)
        relight, rebake = race_with_baking(case, relighter, paths)
        timing = (f"{1000 * relight:.0f} ms", f"{rebake:.1f} s", f"{rebake / relight:.0f}×")
        row(direction(case), f"{error:.1%}", f"{energy:.3f}", paths, *timing)

    full = relighter.converge(cases[0].lighting)
    print(f"\nRound-robin from darkness, {BUDGET:,} probes a frame, against the full result:")
    turns = Relighter(transfer)
    for frame in range(1, 101):
        turns.update(cases[0].lighting, BUDGET)
        if frame in (10, 25, 50, 100):
            print(f"- frame {frame}: {relative_l1(turns.coefficients, full):.2%}")
    without_merging(cases, relighter)


def paths_to_match(case: Case, transfer: Transfer, error: float) -> int:
    """Paths a probe for the same grid, traced afresh, to be as good; 4,096 at most.

    Only the probes that the points read are traced.
    """
    corners, weights = corner_weights(transfer, case.positions, case.normals)
    used = np.unique(corners[weights > 0])
    coefficients, before = np.zeros((len(transfer.probes), 3, 9)), None
    for paths in (64 << step for step in range(7)):
        coefficients[used] = trace_probes(case.tracer, transfer, used, paths)
        reached = case.errors(transfer, coefficients)[0]
        if reached <= error:
            return round(paths / 2 ** ((error - reached) / (before - reached))) if before else paths
        before = reached
    return paths


def trace_probes(tracer: Tracer, transfer: Transfer, probes: np.ndarray, paths: int) -> np.ndarray:
    positions = transfer.grid.positions()[probes]
    return tracer.radiance_sh(positions, spp=paths, bounces=BOUNCES, coefficients=9).values


def race_with_baking(case: Case, relighter: Relighter, paths: int) -> tuple[float, float]:
    """Seconds for each; the bake's are scaled up from every 41st open probe."""
    open_probes = np.flatnonzero(~relighter.transfer.buried)
    some = open_probes[::41]
    relight, bake = fastest(
        partial(relighter.converge, case.lighting),
        partial(trace_probes, case.tracer, relighter.transfer, some, paths),
    )
    return relight, bake * len(open_probes) / len(some)


def without_merging(cases: list[Case], merged: Relighter) -> None:
    """Each hit is a surfel and a brick of its own, with an exact shadow ray for each sun."""
    tracer, grid, rng = cases[0].tracer, merged.transfer.grid, np.random.default_rng(0)
    open_probes = np.flatnonzero(~merged.transfer.buried)
    surfels, seen = find_surfels(tracer, grid, open_probes, 0, merge=False)
    origins = surfels.position + surfels.normal * tracer.epsilon
    openness = tracer.transmittance(origins, cosine_directions(rng, surfels.normal))[:, 0]
    shadows = SunShadows(np.zeros(3), openness, np.zeros(1), merged.transfer.masks[:2])
    loose = ungrouped(tracer, grid, surfels, seen, shadows, rng)
    transfer = grouped(loose, surfels, seen, np.arange(len(surfels)))
    print("\n| Without merging | Relative L1 | Energy ratio |\n|---|---|---|")
    for case in cases:
        records = transfer.surfels.copy()
        records["mask"] = case.tracer.direct_irradiance(surfels.position, surfels.normal)[:, 0] > 0
        relighter = Relighter(replace(transfer, surfels=records))
        for _ in range(BOUNCES):
            relighter.update(case.lighting)
        error, energy = case.errors(transfer, relighter.coefficients)
        row(direction(case), f"{error:.1%}", f"{energy:.3f}")

    size, plain = unpacked_size(merged.transfer), transfer.surfels.nbytes
    quick, slow = fastest(*(partial(r.update, case.lighting) for r in (merged, relighter)))
    print("\n| | Bricks | 512 surfels a probe | Ratio |\n|---|---|---|---|")
    row("Size", f"{size / 2**20:.1f} MiB", f"{plain / 2**20:.0f} MiB", f"{plain / size:.1f}×")
    row(
        "One update of every probe",
        *(f"{1000 * t:.0f} ms" for t in (quick, slow)),
        f"{slow / quick:.1f}×",
    )


def environment_maps() -> None:
    print("\n| Map | Labels | Network | L2 SH | Whole command |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "sky.bin")
        for path in sorted((SHARED / "envmaps").iterdir()):
            for labels in ("exact", "monte-carlo"):
                options = ("envmap", str(path), "-o", str(output), "--labels", labels)
                command = [sys.executable, "-m", "lightkiln", *options]
                taken = seconds(partial(subprocess.run, command, check=True, capture_output=True))
                scores = score(read_map(path), read_weights(output))
                errors = (f"{scores[name]:.2%}" for name in ("relative_l1", "sh_relative_l1"))
                row(path.name, labels, *errors, f"{taken:.1f} s")


def seconds(work: Callable[[], object]) -> float:
    """CPU time, summed over threads and child processes, which other work disturbs least."""

    def used() -> float:
        return time.process_time() + sum(os.times()[2:4])

    started = used()
    work()
    return used() - started


def fastest(*rivals: Callable[[], object]) -> list[float]:
    """Each one's best of five, taking turns so that a busy moment slows both."""
    return np.min([[seconds(work) for work in rivals] for _ in range(5)], axis=0).tolist()


def direction(case: Case) -> str:
    return "{:.2f}, {:.2f}, {:.2f}".format(*vector(np.negative(case.lighting.lights[0].direction)))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
