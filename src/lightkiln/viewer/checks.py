"""Refusing a scene too large for a page, and noticing weights that belong to another."""

from collections.abc import Sequence

from lightkiln.bake.plan import region_of
from lightkiln.errors import LightkilnError
from lightkiln.maths.measures import energy_ratio
from lightkiln.network.query import query_irradiance
from lightkiln.progress import warn
from lightkiln.render.view import trace_view
from lightkiln.render.weight_files import describe_misfit
from lightkiln.scene.model import Camera, Scene
from lightkiln.settings.bake import RegionSettings
from lightkiln.trace.tracer import Tracer
from lightkiln.viewer.networks import Network

MAX_STORED_TRIANGLES, MAX_DRAWN_TRIANGLES = 10_000_000, 50_000_000
_WIDTH, _PATHS, _SUSPECT_ENERGY = 32, 32, 1.5


def check_triangles(scene: Scene) -> None:
    stored = sum(len(mesh.triangles) for mesh in scene.meshes)
    for count, limit, how in (
        (stored, MAX_STORED_TRIANGLES, "triangles"),
        (scene.triangle_count, MAX_DRAWN_TRIANGLES, "triangles with every instance counted"),
    ):
        if count > limit:
            raise LightkilnError(
                f"{scene.path}: has {count:,} {how}, and the viewer's limit is {limit:,}. Leave "
                "meshes out with --exclude, or take still pictures with `lightkiln render`"
            )


def warn_of_other_scenes(tracer: Tracer, networks: Sequence[Network]) -> None:
    for network in networks:
        if describe_misfit(network.weights, tracer.scene.box):
            level = region_of(tracer, RegionSettings.parse({"mode": network.weights.mode}))
            if misfit := describe_misfit(network.weights, level):
                warn(f"{network.name}: {misfit}")


def warn_of_other_lighting(
    tracer: Tracer, camera: Camera, bounces: int, networks: Sequence[Network]
) -> None:
    """Only if no network matches the scene, since two that are compared may well differ."""
    if not tracer.has_light:
        warn(
            f"{tracer.scene.path or 'the scene'}: has no light of its own and no sky was given, "
            "so the sky is black; give the --sky or --envmap of the bake"
        )
        return
    view = trace_view(tracer, camera, _WIDTH, antialias=1)
    points = view.positions, view.normals
    indirect = tracer.irradiance(*points, spp=_PATHS, bounces=bounces).values
    whole = indirect + tracer.direct_irradiance(*points)
    ratios = [
        energy_ratio(query_irradiance(n.weights, *points), whole if n.includes_direct else indirect)
        for n in networks
    ]
    if not any(1 / _SUSPECT_ENERGY < ratio < _SUSPECT_ENERGY for ratio in ratios):
        warn(
            f"{networks[-1].name}: gives {ratios[-1]:.2g} times the light that path tracing finds "
            "in the first view; check that the sky, --direct and --axes are those of the bake"
        )
