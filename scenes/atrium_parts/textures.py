"""Small tiling textures, as linear RGB [size, size, 3]."""

import numpy as np

SIZE = 384


def marble_floor() -> np.ndarray:
    """Pale octagons with dark squares at their corners, four by four."""
    rng = np.random.default_rng(1)
    v, u = (np.mgrid[:SIZE, :SIZE] + 0.5) * 4 / SIZE
    du, dv = np.abs(u % 1 - 0.5), np.abs(v % 1 - 0.5)
    row, column = v.astype(int), u.astype(int)
    tones = np.array([(0.58, 0.52, 0.43), (0.42, 0.31, 0.22)])
    colour = tones[(row + column) % 2] * rng.uniform(0.94, 1.04, (4, 4, 1))[row, column]
    colour *= 1 + 0.035 * _clouds(rng, 1.4)
    colour = _paint(colour, (0.22, 0.19, 0.15), (np.maximum(du, dv) - 0.488) * SIZE / 4)
    return _paint(colour, (0.04, 0.06, 0.075), (du + dv - 0.81) * SIZE / 6)


def ashlar() -> np.ndarray:
    """Sandstone blocks in eight courses."""
    rng = np.random.default_rng(2)
    v, u = (np.mgrid[:SIZE, :SIZE] + 0.5) / SIZE
    course = (8 * v).astype(int)
    along = (4 * u + 0.5 * (course % 2)) % 4
    shade = rng.uniform(0.82, 1.08, (8, 4, 1)) * rng.uniform(0.985, 1.015, (8, 4, 3))
    colour = (0.56, 0.45, 0.32) * shade[course, along.astype(int)]
    colour *= 1 + 0.03 * _clouds(rng, 1.1)
    to_joint = np.minimum((0.5 - np.abs(along % 1 - 0.5)) / 4, (0.5 - np.abs(8 * v % 1 - 0.5)) / 8)
    return _paint(colour, (0.28, 0.22, 0.16), 0.7 - to_joint * SIZE)


def _paint(under: np.ndarray, colour: tuple[float, ...], texels_inside: np.ndarray) -> np.ndarray:
    cover = np.clip(texels_inside + 0.5, 0, 1)[..., None]
    return under * (1 - cover) + np.multiply(colour, cover)


def _clouds(rng: np.random.Generator, smoothness: float) -> np.ndarray:
    """Tiling noise of unit deviation, [size, size, 1]."""
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(SIZE), np.fft.fftfreq(SIZE))) * SIZE
    spectrum = np.fft.fft2(rng.standard_normal((SIZE, SIZE))) / (4 + frequency) ** smoothness
    noise = np.fft.ifft2(spectrum).real
    return (noise / noise.std())[..., None]
