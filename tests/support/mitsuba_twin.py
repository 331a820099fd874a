"""A lightkiln scene rebuilt in Mitsuba 3, as an independent path tracer to compare with."""

import numpy as np

from lightkiln.maths.colour import srgb_to_linear


def twin_of(mi, scene, sky=None):
    """Opaque materials, base-colour textures, one-sided emitters, suns, bulbs and a uniform sky."""

    def rgb(value):
        return {"type": "rgb", "value": [float(channel) for channel in value]}

    parts = {"type": "scene"}
    for index, material in enumerate(scene.materials):
        triangles = scene.triangles[scene.triangle_materials == index]
        if not len(triangles):
            continue
        used, faces = np.unique(triangles, return_inverse=True)
        reflectance = rgb(material.base_colour)
        if material.base_texture:
            linear = (
                srgb_to_linear(material.base_texture.pixels[..., :3] / 255) * material.base_colour
            )
            reflectance = {
                "type": "bitmap",
                "bitmap": mi.Bitmap(linear.astype(np.float32)),
                "raw": True,
            }
        properties = mi.Properties()
        diffuse = {"type": "diffuse", "reflectance": reflectance}
        properties["bsdf"] = mi.load_dict({"type": "twosided", "side": diffuse})
        if any(material.emission):
            properties["emitter"] = mi.load_dict(
                {"type": "area", "radiance": rgb(material.emission)}
            )
        textured = material.base_texture is not None
        mesh = mi.Mesh(f"mesh{index}", len(used), len(triangles), properties, False, textured)
        buffers = mi.traverse(mesh)
        buffers["vertex_positions"] = scene.vertices[used].astype(np.float32).ravel()
        buffers["faces"] = faces.astype(np.uint32).ravel()
        if textured:
            buffers["vertex_texcoords"] = scene.base_uvs[used].ravel()
        buffers.update()
        parts[f"mesh{index}"] = mesh
    for index, light in enumerate(scene.lights):
        sun = {"direction": list(light.direction), "irradiance": rgb(light.intensity)}
        bulb = {"position": list(light.position), "intensity": rgb(light.intensity)}
        parts[f"light{index}"] = {
            "type": light.kind,
            **(sun if light.kind == "directional" else bulb),
        }
    if sky is not None:
        parts["sky"] = {"type": "constant", "radiance": rgb(sky)}
    return mi.load_dict(parts)


def irradiance(mi, twin, positions, normals, spp, bounces, seed=0, **integrator):
    """In a vectorised variant: cosine-distributed rays into Mitsuba's `path` integrator."""
    import drjit as dr

    count = len(positions) * spp
    sampler = mi.load_dict({"type": "independent"})
    sampler.seed(seed, count)
    point = dr.arange(mi.UInt32, count) // spp

    def spread(vectors):
        return dr.gather(mi.Vector3f, mi.Vector3f(np.float32(vectors.T)), point)

    direction = mi.Frame3f(spread(normals)).to_world(
        mi.warp.square_to_cosine_hemisphere(sampler.next_2d())
    )
    path = mi.load_dict({"type": "path", "max_depth": bounces + 1, **integrator})
    radiance = path.sample(twin, sampler, mi.RayDifferential3f(spread(positions), direction))[0]
    return np.pi * np.array(radiance).reshape(3, -1, spp).mean(axis=2, dtype=np.float64).T
