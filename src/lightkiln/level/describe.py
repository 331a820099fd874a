"""What a scene holds and what is suspect in it, as plain values, before any bake."""

from collections import Counter
from pathlib import Path
from typing import Any

from lightkiln.level.housings import with_lamps_let_out
from lightkiln.level.play_area import play_area
from lightkiln.level.remarks import remark_on_play_area
from lightkiln.progress import gathered_remarks, note
from lightkiln.scene.load import import_scene
from lightkiln.scene.model import Scene
from lightkiln.settings.importing import ImportSettings
from lightkiln.trace.tracer import Tracer

# A rough peak for a bake. `benchmarks/levels.py forest` prints it beside the truth for one scene.
_BYTES_AT_START, _BYTES_A_TRIANGLE, _BYTES_AN_INSTANCE = 350 << 20, 650, 1100


def describe_scene(path: Path, settings: ImportSettings) -> dict[str, Any]:
    with gathered_remarks() as remarks:
        tracer = with_lamps_let_out(Tracer(import_scene(path, settings)))
        remark_on_play_area(tracer)
        if not tracer.has_light:
            note(f"{path}: has no light of its own, so a bake needs --sky or --envmap")
    scene, area = tracer.scene, play_area(tracer)
    kinds = Counter(light.kind for light in scene.lights)
    return {
        "kind": "scene",
        "triangles": scene.triangle_count,
        "stored_triangles": sum(len(mesh.triangles) for mesh in scene.meshes),
        "instances": sum(len(copies.matrices) for copies in scene.instanced),
        "size": scene.box.extent.tolist(),
        "box": [*scene.box.minimum, *scene.box.maximum],
        "play_box": [*area.box.minimum, *area.box.maximum],
        "player_height": area.player_height,
        "materials": len(scene.materials),
        "emissive_materials": sum(any(material.emission) for material in scene.materials),
        "lights": len(scene.lights),
        **{f"{kind}_lights": kinds[kind] for kind in ("directional", "point", "spot")},
        "cameras": [camera.name for camera in scene.cameras],
        "memory_mib": memory_needed(scene) >> 20,
        "left_out": list(scene.left_out),
        "remarks": remarks,
    }


def memory_needed(scene: Scene) -> int:
    """In bytes, to trace the scene; the samples come on top."""
    textures = {t for m in scene.materials for t in (m.base_texture, m.emission_texture) if t}
    return (
        _BYTES_AT_START
        + _BYTES_A_TRIANGLE * sum(len(mesh.triangles) for mesh in scene.meshes)
        + _BYTES_AN_INSTANCE * sum(len(copies.matrices) for copies in scene.instanced)
        + 2 * sum(texture.pixels.nbytes for texture in textures)
    )
