"""A frame of the Unity package on a real graphics API, set up as Runtime/Frame's C# sets it up."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from support import vulkan
from support.hlsl import SHADERS
from support.shaderlab import read_passes
from support.vulkan import Buffer, Texture
from unity.shader_inputs import read_inputs

from lightkiln.maths.vectors import unit

RESOURCES = SHADERS / "Resources" / "Lightkiln"
NEAR, FAR = 0.1, 200.0
EVERYWHERE = {"_LitMin": [-1e15] * 3, "_LitMax": [1e15] * 3, "_Mix": [1, 1, 1e3]}
_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Lens:
    """Row 0 is the picture's bottom: OpenGL's is, and elsewhere Unity flips the projection."""

    eye: np.ndarray
    axes: np.ndarray
    """Right, up and forward."""
    half_height: float
    """At a distance of 1, or at any if orthographic."""
    shape: tuple[int, int]
    opengl: bool = False
    orthographic: bool = False

    @classmethod
    def looking(cls, eye, forward, half_height, shape, **kind):
        forward = unit(np.array(forward, float))
        right = unit(np.cross((0, 1, 0), forward))
        axes = np.array([right, np.cross(forward, right), forward])
        return cls(np.array(eye, float), axes, half_height, shape, **kind)

    @property
    def _half_size(self):
        return self.half_height * np.array([self.shape[1] / self.shape[0], 1])

    @property
    def clip_from_world(self):
        near, far = (-1, 1) if self.opengl else (1, 0)
        if self.orthographic:
            slope = (far - near) / (FAR - NEAR)
            rows = (0, 0, slope, near - slope * NEAR), (0, 0, 0, 1)
        else:
            slope = (far * FAR - near * NEAR) / (FAR - NEAR)
            rows = (0, 0, slope, (near - slope) * NEAR), (0, 0, 1, 0)
        x, y = (1, 1 if self.opengl else -1) / self._half_size
        view = np.block([[self.axes, -(self.axes @ self.eye)[:, None]], [np.eye(4)[3:]]])
        return np.array([(x, 0, 0, 0), (0, y, 0, 0), *rows]) @ view

    def points(self, distances):
        """Where each pixel's ray is at its distance along the axis."""
        distances = np.broadcast_to(distances, self.shape)
        across = np.moveaxis(np.indices(self.shape)[::-1] + 0.5, 0, -1) / self.shape[::-1] * 2 - 1
        across *= self._half_size * (1 if self.orthographic else distances[..., None])
        return self.eye + np.dstack([across, distances]) @ self.axes

    def depth(self, positions, solid):
        """What the depth texture holds."""
        clip = np.dstack([positions, np.ones(self.shape)]) @ self.clip_from_world.T
        depth = clip[..., 2] / np.where(solid, clip[..., 3], 1)
        return np.where(solid, (depth + 1) / 2 if self.opengl else depth, float(self.opengl))

    def uniforms(self, step):
        pixel = 2 * self.half_height / self.shape[0]
        return {
            "_LightkilnWorldFromClip": np.linalg.inv(self.clip_from_world),
            "_LightkilnScreen": [*self.shape[::-1], step, 0],
            "_LightkilnEye": self.eye,
            "_LightkilnPixel": [pixel, 0] if self.orthographic else [0, pixel],
            "_LightkilnConventions": [not self.opengl] * 2,
            # URP's own.
            "unity_MatrixVP": self.clip_from_world,
            "_WorldSpaceCameraPos": self.eye,
            "_ScaledScreenParams": self.shape[::-1],
            "_ProjectionParams": [-1],
        }


class Network:
    """A weight file as the C# packs it. `harness("Weights", path)` must have run."""

    def __init__(self, path, width, *, general=False):
        fast = Path(f"{path}.fast")
        if fast.is_dir() and not general:
            self.file, self.keywords = "FastNeuralGI", (fast / "keywords").read_text().split()
            self.inputs = {
                file.name: Buffer(np.fromfile(file, np.uint32)) for file in fast.glob("_*")
            }
        else:
            self.file, self.keywords = "NeuralGI", [f"LIGHTKILN_WIDTH_{width}"]
            self.inputs = read_inputs(Path(f"{path}.inputs"), Buffer)

    @classmethod
    def load(cls, harness, path, **how):
        return cls(path, harness("Weights", path).stdout.split()[0], **how)


def groups(shape, size=8):
    return [-(-side // size) for side in shape[::-1]]


def publish(lens, depth, normals, sources, step=2, keywords=(), **more):
    """The globals after the networks have run. A source is a network and its region's uniforms."""
    shape = [-(-side // step) for side in lens.shape]
    given = lens.uniforms(step) | {"_CameraDepthTexture": depth, "_CameraNormalsTexture": normals}
    planes, light = Texture.blank(shape), Texture.blank(shape)
    for index, (network, region) in enumerate(sources):
        earlier, light = light, Texture.blank(shape)
        counted, tiles = (
            Buffer(np.uint32([0, 2, 2])),
            Buffer(np.zeros(groups(shape, 16), np.uint32)),
        )
        shared = given | region | {"_Mix": [*region["_Mix"], min(index, 1)]}
        shared |= {"_Light": light, "_Earlier": earlier, "_Tiles": tiles}
        find_tiles = vulkan.kernel(RESOURCES / "Tiles.compute", "FindTiles", *keywords)
        find_tiles(groups(shape, 16), **shared, _Planes=planes, _Groups=counted)
        evaluate = vulkan.kernel(
            RESOURCES / f"{network.file}.compute", "Evaluate", *network.keywords
        )
        evaluate(counted, **shared, **network.inputs, _LightkilnPlanes=planes, **more)
    return given | {"_LightkilnLight": light, "_LightkilnPlanes": planes}


def unity_light(ambient, sky=None):
    """The globals for an even ambient light, and for a sky of one radiance if it is reflected."""
    terms = np.zeros((9, 4))
    terms[0, :3] = ambient
    return {
        "_LightkilnAmbient": terms,
        "_LightkilnSky": Texture(np.ones((6, 1, 1, 4)), kind="cube"),
        "_LightkilnSkyDecode": [sky or 0, 1, 0, 0],
    }


def shipped_passes(folder):
    """Each shader's passes, with stand-ins for URP's files where they are included from."""
    urp = folder / "Packages" / "com.unity.render-pipelines.universal"
    for name in ("ShaderLibrary/Core", "ShaderLibrary/Lighting", "Shaders/Terrain/TerrainLitInput"):
        (urp / name).parent.mkdir(parents=True, exist_ok=True)
        stand_in = "TerrainLitInput" if "Terrain" in name else "Urp"
        shutil.copy(_HERE / "declarations" / f"{stand_in}.hlsl", urp / f"{name}.hlsl")
    shaders = [*RESOURCES.glob("*.shader"), _HERE / "harness" / "Opaque.shader"]
    return {shader.stem: read_passes(shader, folder, folder) for shader in shaders}


def covering(lens, distance=1.0):
    """The vertices of a triangle that fills the picture, for the harness's passes."""
    corners = np.array([(-1, -1), (3, -1), (-1, 3)]) * 1.01 * lens._half_size * distance
    positions = lens.eye + np.column_stack([corners, [distance] * 3]) @ lens.axes
    return [np.column_stack([positions, np.ones(3)]), np.zeros((3, 4))]
