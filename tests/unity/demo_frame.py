"""The demo scene's depth, normals and albedo, lit by the shipped Deferred pass."""

import math
from pathlib import Path

import numpy as np
from support.vulkan import GAME_FORMAT, Target, Texture
from unity.frames import EVERYWHERE, Lens, covering, publish, unity_light

from lightkiln.network.query import query_irradiance
from lightkiln.render.view import trace_view

ATRIUM = Path(__file__).parents[2] / "scenes" / "atrium.glb"
SKY = (0.6, 0.8, 1.2)
# URP's Lit keeps this share of a dielectric's albedo as diffuse, for direct light and ours alike.
_DIFFUSE_SHARE = 0.96


class DemoFrame:
    """Textures have URP's own formats, and the frame starts with direct light alone."""

    def __init__(self, tracer, camera, width):
        self.view = view = trace_view(tracer, camera, width, antialias=1)
        shape = view.size[::-1]
        axes = np.array([camera.right, camera.up, camera.forward])
        self.lens = Lens(np.array(camera.position), axes, math.tan(camera.vertical_fov / 2), shape)

        def picture(values):
            flat = np.zeros((shape[0] * shape[1], values.shape[1]))
            flat[view.pixels] = values
            return flat.reshape(*shape, -1)[::-1]

        def with_alpha(values, alpha):
            return np.dstack([values, np.full(shape, alpha)])

        self.solid = picture(np.ones((len(view.pixels), 1)))[..., 0] > 0
        self.depth = Texture(self.lens.depth(picture(view.positions), self.solid), "r32float")
        self.normals = Texture(with_alpha(picture(view.normals), 0), "rgba8snorm")
        self.albedo = Texture(with_alpha(picture(view.albedo), 0), "rgba8unorm-srgb")
        self.specular = Texture(with_alpha(np.full((*shape, 3), 0.04), 1), "rgba8unorm")
        self.unlit = (view.emitted + _DIFFUSE_SHARE * view.direct)[::-1]

    def target(self, passes):
        target = Target(Texture(self.unlit, GAME_FORMAT))
        before = Texture.blank(self.lens.shape, GAME_FORMAT)
        stencilled = Target(before)
        stencilled.depth = target.depth
        stencilled.draw(
            passes["Opaque"]["LitGBuffer"], covering(self.lens), **self.lens.uniforms(1)
        )
        return target

    def add_light(self, passes, target, network, step=2):
        given = publish(self.lens, self.depth, self.normals, [(network, EVERYWHERE)], step)
        given |= unity_light(SKY) | {"_GBuffer0": self.albedo, "_GBuffer1": self.specular}
        for name in ("Lit", "SimpleLit"):
            target.draw(passes["Composite"][name], **given)

    def lit(self, passes, network, step=2):
        target = self.target(passes)
        self.add_light(passes, target, network, step)
        return target.colour.read()

    def captured(self, weights):
        """The embedded capture of the same view, with URP's diffuse share."""
        shaded = self.view.shade(lambda *points: query_irradiance(weights, *points))
        return (self.view.emitted + _DIFFUSE_SHARE * (shaded - self.view.emitted))[::-1]

    def errors(self, picture, right):
        """Relative errors [pixels, 3] in the shade, where all light is the network's."""
        shaded = self.solid & ~self.unlit.any(axis=-1)
        return np.abs(picture[shaded] - right[shaded]) / np.maximum(right[shaded], 1e-9)
