"""A PBR sphere: Cook–Torrance light from one lamp, plus a diffuse term from any irradiance."""

from dataclasses import dataclass

import numpy as np

from lightkiln.maths.vectors import dot, unit

ALBEDO, ROUGHNESS, REFLECTANCE = 0.8, 0.35, 0.04
_RADIUS = 0.94


@dataclass(frozen=True, eq=False)
class Sphere:
    """Seen from afar; arrays have a row for each pixel that it touches."""

    coverage: np.ndarray
    """[size, size], from 0 outside to 1 inside."""
    normals: np.ndarray
    eye: np.ndarray
    lamp: np.ndarray

    @classmethod
    def seen_from(cls, azimuth: float, size: int) -> "Sphere":
        eye = np.array([np.sin(azimuth), 0, np.cos(azimuth)])
        up = np.array([0.0, 1.0, 0.0])
        right = np.cross(up, eye)
        steps = ((np.arange(size) + 0.5) / size * 2 - 1) / _RADIUS
        x, y = np.meshgrid(steps, -steps)
        coverage = np.clip((1 - np.hypot(x, y)) * size * _RADIUS / 2 + 0.5, 0, 1)
        local = np.stack([x, y, np.sqrt(np.maximum(1 - x * x - y * y, 1e-3))], axis=-1)
        normals = unit(local[coverage > 0] @ np.stack([right, up, eye]))
        return cls(coverage, normals, eye, unit(right + up + eye))

    def radiance(self, irradiance: np.ndarray, lamp_irradiance: float) -> np.ndarray:
        direct = lamp_irradiance * cook_torrance(self.normals, self.eye, self.lamp)
        return direct[:, None] + (1 - REFLECTANCE) * ALBEDO / np.pi * irradiance

    def picture(self, colours: np.ndarray) -> np.ndarray:
        """A uint8 colour for each row, on black."""
        pixels = np.zeros((*self.coverage.shape, 3))
        pixels[self.coverage > 0] = colours
        return (pixels * self.coverage[..., None] + 0.5).astype(np.uint8)


def cook_torrance(normals: np.ndarray, eye: np.ndarray, lamp: np.ndarray) -> np.ndarray:
    """BRDF times cosine: GGX, Smith's height-correlated masking and Schlick's Fresnel."""
    half = unit(eye + lamp)
    to_lamp, to_eye, to_half = (np.maximum(dot(normals, v), 0) for v in (lamp, eye, half))
    spread = ROUGHNESS**4
    distribution = spread / (np.pi * (to_half**2 * (spread - 1) + 1) ** 2)
    slant_eye, slant_lamp = (np.sqrt(spread + (1 - spread) * c**2) for c in (to_eye, to_lamp))
    visibility = 0.5 / np.maximum(to_lamp * slant_eye + to_eye * slant_lamp, 1e-9)
    fresnel = REFLECTANCE + (1 - REFLECTANCE) * (1 - dot(eye, half)) ** 5
    return (distribution * visibility * fresnel + (1 - fresnel) * ALBEDO / np.pi) * to_lamp
