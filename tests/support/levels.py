"""Small game levels, written as glTF files the way that exporters write them."""

import numpy as np
from scipy.spatial import ConvexHull
from support.rooms import quad, room
from support.scene_files import Gltf

from lightkiln.maths.vectors import fibonacci_sphere
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.setup import open_tracer

UP = (0, 1, 0)


def paint(albedo=0.5, **fields):
    colour = [*np.broadcast_to(albedo, 3).astype(float), 1]
    return {"pbrMetallicRoughness": {"baseColorFactor": colour, "metallicFactor": 0}, **fields}


def ball(radius, centre=(0, 0, 0), points=120):
    """Its faces point outward."""
    vertices = fibonacci_sphere(points)
    corners = vertices[ConvexHull(vertices).simplices]
    inward = np.linalg.det(corners) < 0
    corners[inward] = corners[inward, ::-1]
    return corners * radius + centre


def hut(half=2.5, height=2.8):
    """Walls and a roof that face inward, with a doorway toward +x, and no floor."""
    box = room((-half, 0, -half), (half, height, half))
    kept = box[(box[..., 1].max(axis=1) > 0) & (box[..., 0].min(axis=1) < half)]
    side = (half - 0.5) / 2
    posts = [
        quad((half, height / 2, sign * (half - side)), (0, 0, side), (0, height / 2, 0))
        for sign in (1, -1)
    ]
    return np.concatenate([kept, *posts])


class Level(Gltf):
    def __init__(self, folder, generator="test"):
        self.folder, self.binary = folder, b""
        self.json = {"asset": {"version": "2.0", "generator": generator}, "scenes": [{"nodes": []}]}

    def shape(self, corners, material=None, **attributes):
        attributes = {"POSITION": np.reshape(corners, (-1, 3)), **attributes}
        primitive = {"attributes": {k: self.accessor(v, "f4") for k, v in attributes.items()}}
        if material is not None:
            primitive["material"] = self.add("materials", material)
        return self.add("meshes", {"primitives": [primitive]})

    def mesh(self, name, corners, material=None, **node):
        return self.root(name=name, mesh=self.shape(corners, material or paint()), **node)

    def copies(self, corners, material=None, **columns):
        attributes = {key.upper(): self.accessor(value, "f4") for key, value in columns.items()}
        extensions = {"EXT_mesh_gpu_instancing": {"attributes": attributes}}
        return self.mesh("copies", corners, material, extensions=extensions)

    def light(self, kind, intensity, position=(0, 0, 0)):
        """It shines straight down."""
        lights = self.json.setdefault("extensions", {"KHR_lights_punctual": {"lights": []}})
        lights = lights["KHR_lights_punctual"]["lights"]
        lights.append({"type": kind, "intensity": intensity})
        link = {"KHR_lights_punctual": {"light": len(lights) - 1}}
        turn = [-(0.5**0.5), 0, 0, 0.5**0.5]
        self.root(translation=list(map(float, position)), rotation=turn, extensions=link)

    def camera(self, position):
        lens = self.add("cameras", {"type": "perspective", "perspective": {"yfov": 0.7}})
        self.root(name="Camera", camera=lens, translation=list(position))

    @property
    def path(self):
        return self.save(self.folder)

    def tracer(self, **settings):
        return open_tracer(self.path, LightingSettings(**settings), needs_light=False)

    def irradiance(self, position, normal=UP, *, direct=False, spp=2048, **settings):
        point = np.array([position], float), np.array([normal], float)
        return (
            self.tracer(**settings).irradiance(*point, spp=spp, bounces=8, direct=direct).values[0]
        )
