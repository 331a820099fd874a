"""From a scene to a transfer."""

from dataclasses import replace

import numpy as np

from lightkiln.bake.buried import ENCLOSED, find_buried, look_around
from lightkiln.bake.plan import region_of
from lightkiln.errors import LightkilnError
from lightkiln.maths.box import Box, vector
from lightkiln.progress import warn
from lightkiln.prt.bricks import Trials, gather_factors, split_groups
from lightkiln.prt.correction import TRACED_SHARE, learn_gains, trial_suns
from lightkiln.prt.lighting import Lighting, sun, uniform_sky
from lightkiln.prt.relight import direct_irradiance
from lightkiln.prt.shadows import SunShadows, trace_lamp_shadows, trace_sun_shadows
from lightkiln.prt.surfels import Sightings, Surfels, find_surfels, group_by_cell
from lightkiln.prt.transfer import (
    BRICK,
    FACTOR,
    MOST_PROBES,
    PROBE,
    SURFEL,
    Grid,
    Transfer,
    lamps_of,
)
from lightkiln.prt.walls import free_distances
from lightkiln.prt.watched import sunny_cells, watched_points
from lightkiln.settings.bake import RegionSettings
from lightkiln.settings.prt import PrtSettings
from lightkiln.trace.tracer import Tracer

# Walls stand at round coordinates, and a probe exactly in one would see both of its sides.
_NUDGE = 0.0137
_GLOW_PATHS = 128
_FEW_PROBES = 27
_MOST_SAMPLES = 1 << 22
_FEWEST_POINTS_A_PROBE = 8
_TRIAL_SKY = 0.05


def bake_transfer(tracer: Tracer, settings: PrtSettings, *, unity_axes: bool = False) -> Transfer:
    """The tracer's sky plays no part: any sky can be given when relighting."""
    grid = plan_grid(tracer, settings)
    probes, rng = open_probes(tracer, grid), np.random.default_rng([settings.seed, 1])
    wanted = min(settings.correction_samples * len(probes), _MOST_SAMPLES) / TRACED_SHARE
    watched = watched_points(
        tracer, settings.bounds, max(int(wanted), _FEWEST_POINTS_A_PROBE * len(probes)), rng
    )
    sunny = sunny_cells(tracer, grid, watched, rng)
    surfels, seen = find_surfels(tracer, grid, probes, settings.seed, sunny=sunny)
    shadows = trace_sun_shadows(tracer, surfels, grid.spacing, rng)
    loose = ungrouped(tracer, grid, surfels, seen, shadows, rng)
    bricks = group_by_cell(surfels.position - grid.origin, surfels.normal, settings.brick_size)
    transfer = grouped(loose, surfels, seen, split_groups(bricks, surfels, seen, _trials(loose)))
    gains = learn_gains(tracer, transfer, watched, sunny, rng) if wanted else transfer.gains
    return replace(transfer, gains=gains, unity_axes=unity_axes)


def plan_grid(tracer: Tracer, settings: PrtSettings) -> Grid:
    """Centred on the box, and overhanging it by about half a spacing on every side."""
    bounds, spacing = settings.bounds, float(np.float32(settings.spacing))
    box = region_of(tracer, RegionSettings()) if bounds is None else Box.of(bounds[:3], bounds[3:])
    shape = np.round(box.extent / spacing) + 2
    if shape.prod() > MOST_PROBES:
        raise LightkilnError(
            f"{_name(tracer)}: a spacing of {settings.spacing:g} needs {shape.prod():.3g} probes, "
            f"and the limit is {MOST_PROBES:,}; raise the spacing, or give smaller bounds"
        )
    origin = box.centre - (shape - 1 - 2 * _NUDGE) / 2 * spacing
    return Grid(vector(origin), spacing, (int(shape[0]), int(shape[1]), int(shape[2])))


def open_probes(tracer: Tracer, grid: Grid) -> np.ndarray:
    positions = grid.positions()
    buried = find_buried(tracer, positions)
    # A hollow with a light of its own is a room whose faces point outward.
    lamplit = tracer.relit(lights=lamps_of(tracer.scene.lights), sky=None)
    if lamplit.has_light:
        hollow = np.flatnonzero(buried)
        hollow = hollow[look_around(tracer, positions[hollow]).hit_share >= ENCLOSED]
        # Only a lamp in plain sight counts: a column with a crack in it is still solid.
        light = lamplit.radiance_sh(positions[hollow], spp=16, bounces=0, direct=True).values
        buried[hollow] = ~light.any(axis=(1, 2))
    if buried.all():
        raise LightkilnError(
            f"{_name(tracer)}: every probe is inside or behind geometry; "
            "lower the spacing, or check the bounds and which way the faces point"
        )
    if (~buried).sum() < _FEW_PROBES:
        warn(
            f"only {(~buried).sum()} probes are in the open, outside solid objects; lower "
            "--spacing to get more"
        )
    return np.flatnonzero(~buried)


def ungrouped(
    tracer: Tracer,
    grid: Grid,
    surfels: Surfels,
    seen: Sightings,
    shadows: SunShadows,
    rng: np.random.Generator,
) -> Transfer:
    """Everything but the bricks and factors."""
    records = np.zeros(len(surfels), SURFEL)
    records["position"], records["normal"] = surfels.position - grid.origin, surfels.normal
    records["albedo"], records["probe"] = surfels.albedo, surfels.probe
    records["tangent"][:, :3], records["mask"] = shadows.tangent, shadows.mask
    records["openness"] = shadows.openness

    positions = grid.positions()[seen.probes]
    probes = np.zeros(len(grid), PROBE)
    probes["buried"] = 1
    probes["buried"][seen.probes] = 0
    probes["reach"][seen.probes] = np.round(255 * free_distances(tracer, positions, grid.spacing))

    # Emitters never change, and 512 blind rays would miss a small one.
    glowing, seed = tracer.relit(lights=(), sky=None), int(rng.integers(2**32))
    surfel_glow = np.zeros((len(surfels) * glowing.has_light, 3), np.float32)
    probe_glow = np.zeros((len(grid) * glowing.has_light, 3, 9), np.float32)
    if glowing.has_light:
        surfel_glow[:] = glowing.irradiance(
            surfels.position, surfels.normal, spp=_GLOW_PATHS // 2, bounces=0, seed=seed
        ).values
        probe_glow[seen.probes] = glowing.radiance_sh(
            positions, spp=_GLOW_PATHS, bounces=0, seed=seed, coefficients=9
        ).values
    return Transfer(
        grid=grid,
        unity_axes=False,
        lights=tracer.scene.lights,
        probes=probes,
        factors=np.zeros(0, FACTOR),
        bricks=np.zeros(0, BRICK),
        surfels=records,
        masks=shadows.masks,
        lamp_bits=trace_lamp_shadows(tracer, surfels, rng),
        surfel_glow=surfel_glow,
        probe_glow=probe_glow,
    )


def grouped(loose: Transfer, surfels: Surfels, seen: Sightings, bricks: np.ndarray) -> Transfer:
    """`loose` with its surfels sorted into the given bricks."""
    order = np.argsort(bricks, kind="stable")
    records = loose.surfels[order]
    records["weight"] = (surfels.hits / np.bincount(bricks, surfels.hits)[bricks])[order]
    sizes = np.bincount(bricks)
    table = np.zeros(len(sizes), BRICK)
    table["first_surfel"], table["surfels"] = np.cumsum(sizes) - sizes, sizes

    factors, counts = gather_factors(seen, bricks)
    probes = loose.probes.copy()
    probes["brick_factors"][seen.probes], probes["sky_factors"][seen.probes] = counts.T
    totals = probes["brick_factors"].astype(np.int64) + probes["sky_factors"]
    probes["first_factor"] = np.cumsum(totals) - totals
    return replace(
        loose,
        probes=probes,
        factors=factors,
        bricks=table,
        surfels=records,
        lamp_bits=loose.lamp_bits[order],
        surfel_glow=loose.surfel_glow[order] if len(loose.surfel_glow) else loose.surfel_glow,
    )


def _trials(loose: Transfer) -> Trials:
    """The trial suns, which together count as much as the night."""
    unlit, sky = replace(loose, surfel_glow=loose.surfel_glow[:0]), uniform_sky((_TRIAL_SKY,) * 3)
    ways, shares = zip(*trial_suns(loose), strict=True)
    days = (Lighting((sun(vector(way), (1, 1, 1)),), sky) for way in ways)
    direct = [direct_irradiance(unlit, day).mean(axis=1) for day in days]
    direct.append(direct_irradiance(loose, Lighting(loose.lamps)).mean(axis=1))
    skies = np.append(np.full(len(ways), _TRIAL_SKY), 0)
    return Trials(np.stack(direct, 1), skies, np.append(shares, 1))


def _name(tracer: Tracer) -> str:
    return str(tracer.scene.path or "the scene")
