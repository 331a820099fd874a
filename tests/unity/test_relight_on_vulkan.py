"""The shipped relight kernels with real barriers and a real 3D texture, against Python's."""

import numpy as np
from prt.conftest import court, transfer  # noqa: F401
from prt.test_prt_in_unity import as_unity_has_it, csharp, file, numbers  # noqa: F401
from support import vulkan
from support.hlsl import SHADERS

from lightkiln.maths.measures import relative_l1
from lightkiln.prt.lighting import Lighting, uniform_sky
from lightkiln.prt.relight import Relighter
from lightkiln.scene.model import Light

SOURCE = SHADERS / "Prt/Resources/Lightkiln/PrtRelight.compute"
LANES = 64
LOBE = np.array([1, *[2 / 3] * 3, *[1 / 4] * 5])


def test_the_relight_kernels_match_python(graphics, csharp, transfer, file):  # noqa: F811
    frames, budget = 6, 300
    lights = (*transfer.lights, Light("point", (0, 3, 0), (3, 1, -1), range=7))
    lighting = Lighting(lights, uniform_sky((0.5, 0.6, 0.9)))
    given = csharp("transfer", file, f"frames,{frames},{budget}", *as_unity_has_it(lighting))
    inputs = {
        name: vulkan.Buffer(numbers(value)) if isinstance(value, str) else value
        for name, value in given.items()
        if name.startswith("_")
    }
    width, height, depth = map(int, transfer.grid.shape)
    volume = vulkan.Texture.blank((depth, 7 * height, width))
    for bricks, probes in numbers(given["runs"], np.int32).reshape(-1, 2, 2).tolist():
        steps = (
            ("ShadeBricks", bricks, LANES),
            ("GatherProbes", probes, 1),
            ("PublishProbes", probes, LANES),
        )
        for name, (first, count), each in steps:
            run = vulkan.kernel(SOURCE, name)
            run(-(-count // each), **inputs, _First=first, _Count=count, _Light=volume)

    relighter = Relighter(transfer)
    for _ in range(frames):
        relighter.update(lighting, budget)
    slabs = (
        volume.read().reshape(depth, 7, height, width, 4).transpose(0, 2, 3, 1, 4).reshape(-1, 7, 4)
    )
    found = np.dstack([slabs[:, 0, :3], slabs[:, 1:4], slabs[:, 4:]])
    error = relative_l1(found, relighter.coefficients * LOBE)
    print(f"relative L1 {error:.1e}")
    assert relighter.coefficients[..., 0].mean() > 1 and error < 1e-3
