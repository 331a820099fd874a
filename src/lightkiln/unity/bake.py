"""Baking on Unity's GPU, at the points that the embedded baker would choose."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from lightkiln.bake.bake import describe_bake
from lightkiln.bake.plan import plan_points
from lightkiln.errors import LightkilnError
from lightkiln.formats.bake_binary import read_bake_binary, write_bake_binary
from lightkiln.formats.opening import read_whole
from lightkiln.formats.samples import Samples
from lightkiln.progress import say, warn
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.settings.unity import UnitySettings
from lightkiln.trace.tracer import Tracer
from lightkiln.unity.job import open_job
from lightkiln.unity.project import UnityProject
from lightkiln.unity.raw_image import write_raw_image


def bake_in_unity(
    unity: UnitySettings,
    scene: Path,
    exported: Tracer,
    lighting: LightingSettings,
    settings: BakeSettings,
) -> Samples:
    """`exported` holds the scene's export in Unity's axes, and the sky to bake with."""
    project = UnityProject.holding(scene)
    if exported.scene.left_out or exported.scene.shadowless is not None:
        warn(
            f"{scene}: Unity's baker keeps every mesh, even those that lightkiln leaves out, and "
            "a lamp inside a housing stays shut in. Its light will therefore differ from the "
            "reference that it is scored against; set bake.backend to embedded to avoid this"
        )
    with open_job(unity, project, "Bake") as job:
        points = plan_points(exported, settings)
        unlit = np.zeros((len(points), 12 if points.normals is None else 3), np.float32)
        asked = Samples(points.positions.astype(np.float32), points.normals, unlit, points.box)
        write_bake_binary(job.folder / "points.bin", asked)
        sky = np.zeros((1, 1, 3)) if exported.sky is None else exported.sky
        write_raw_image(job.folder / "sky.raw", sky)
        options = {"spp": settings.spp, "bounces": lighting.bounces, "direct": lighting.direct}
        # JsonUtility reads the seed as a signed number, with the same bits.
        options["seed"] = int(np.uint32(settings.seed).view(np.int32))
        result = job.run(scene=project.asset_path(scene), tracer=unity.tracer, bake=options)
        with job.checking():
            baked = _read_answer(job.folder, asked)
    say(f"baked with the {result.tracer} tracer on {result.graphics}")
    if not baked.values.any():
        warn(f"{scene}: every sample is black: no light reaches them")
    provenance = {
        **describe_bake(scene, points, lighting, settings),
        "backend": "unity",
        "unity": result.unity,
        "graphics": result.graphics,
        "tracer": result.tracer,
    }
    return replace(baked, box=points.box, provenance=provenance)


def _read_answer(folder: Path, asked: Samples) -> Samples:
    baked, variance = read_bake_binary(folder / "bake.bin"), read_whole(folder / "variance.raw")
    same_points = baked.mode == asked.mode and np.array_equal(baked.positions, asked.positions)
    if not same_points or len(variance) != 4 * len(asked):
        raise LightkilnError("the bake does not hold the points that were asked for")
    if broken := int((~np.isfinite(baked.values).all(axis=1)).sum()):
        raise LightkilnError(f"the GPU gave NaN or infinity at {broken:,} of {len(baked):,} points")
    return replace(baked, variance=np.frombuffer(variance, "<f4"))
