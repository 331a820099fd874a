"""Embree's C library, from the `embreex` wheel: building a BVH, and single rays from Numba."""

import ctypes
import functools
import weakref
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lightkiln.errors import LightkilnError

_GEOMETRY_TRIANGLE, _GEOMETRY_INSTANCE = 0, 121
_BUFFER_INDEX, _BUFFER_VERTEX = 0, 1
_FORMAT_UINT3, _FORMAT_FLOAT3, _FORMAT_ROWS_3X4 = 0x5003, 0x9003, 0x9134
_SCENE_ROBUST = 4
_QUALITY_HIGH = 2

# RTCRayHit as 32-bit words, with room for any build's instance stack.
_WORDS = 32
_NEAR, _TIME, _FAR, _MASK, _ID, _FLAGS = 3, 7, 8, 9, 10, 11
_U, _V, _PRIMITIVE, _GEOMETRY, _INSTANCE = 15, 16, 17, 18, 19


class Handles(NamedTuple):
    """Addresses travel as arguments, which lets Numba cache the kernels that use them."""

    scene: int
    intersect: int
    occluded: int


Triangles = tuple[np.ndarray, np.ndarray]
"""Vertices, and the three that each triangle joins."""


class Bvh:
    def __init__(
        self, own: Triangles, instanced: Sequence[tuple[Triangles, np.ndarray]] = ()
    ) -> None:
        """Each instanced mesh comes with its matrices [N, 3, 4]. Instances count from 1."""
        library, device = _library(), _device()
        library.rtcGetDeviceError(device)  # Reading clears what an earlier scene left.
        scene = _scene_of(device, *own)
        weakref.finalize(self, _call, "rtcReleaseScene", scene)
        for mesh, matrices in instanced:
            shape = _scene_of(device, *mesh)
            _call("rtcCommitScene", shape)
            for matrix in np.ascontiguousarray(matrices, np.float32):
                instance = _call("rtcNewGeometry", device, _GEOMETRY_INSTANCE)
                _call("rtcSetGeometryInstancedScene", instance, shape)
                _call("rtcSetGeometryTransform", instance, 0, _FORMAT_ROWS_3X4, matrix.tobytes())
                _attach(scene, instance)
            _call("rtcReleaseScene", shape)
        _call("rtcCommitScene", scene)
        if code := library.rtcGetDeviceError(device):
            raise LightkilnError(
                f"Embree, the ray tracer, could not prepare the scene's triangles (RTCError {code})"
            )
        functions = (library.rtcIntersect1, library.rtcOccluded1)
        pointers = (scene, *(ctypes.cast(function, ctypes.c_void_p) for function in functions))
        self.handles = Handles(*(pointer.value or 0 for pointer in pointers))


@functools.cache
def _device() -> ctypes.c_void_p:
    """Kept for good: a second one, made after the denoiser has run, leaves a thread spinning."""
    # One build thread gives one tree, so coincident faces always resolve the same way.
    device = _call("rtcNewDevice", b"threads=1")
    if not device.value:
        raise LightkilnError(
            "Embree, the ray tracer that lightkiln bakes with, cannot start on this processor"
        )
    return device


def _scene_of(
    device: ctypes.c_void_p, vertices: np.ndarray, triangles: np.ndarray
) -> ctypes.c_void_p:
    scene = _call("rtcNewScene", device)
    _call("rtcSetSceneFlags", scene, _SCENE_ROBUST)
    _call("rtcSetSceneBuildQuality", scene, _QUALITY_HIGH)
    geometry = _call("rtcNewGeometry", device, _GEOMETRY_TRIANGLE)
    _fill(geometry, _BUFFER_VERTEX, _FORMAT_FLOAT3, np.ascontiguousarray(vertices, np.float32))
    _fill(geometry, _BUFFER_INDEX, _FORMAT_UINT3, np.ascontiguousarray(triangles, np.uint32))
    _attach(scene, geometry)
    return scene


def _attach(scene: ctypes.c_void_p, geometry: ctypes.c_void_p) -> None:
    _call("rtcCommitGeometry", geometry)
    _call("rtcAttachGeometry", scene, geometry)
    _call("rtcReleaseGeometry", geometry)


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        import embreex  # On Windows this also puts the wheel's DLL folder on the search path.
    except ImportError as error:
        raise LightkilnError(
            "baking needs the embreex package, which is not installed; it is not available for "
            "Linux on Arm"
        ) from error
    package = Path(embreex.__file__).parent
    for folder in (package.with_name("embreex.libs"), package / ".dylibs", package):
        for path in sorted(folder.glob("*embree4*")):
            return ctypes.CDLL(str(path))
    raise LightkilnError(f"{package}: holds no Embree 4 library; reinstall embreex")


@functools.cache
def _function(name: str) -> Any:
    function = _library()[name]
    function.restype = ctypes.c_void_p
    return function


def _call(name: str, *arguments: object) -> ctypes.c_void_p:
    return ctypes.c_void_p(_function(name)(*arguments))


def _fill(geometry: ctypes.c_void_p, kind: int, element: int, rows: np.ndarray) -> None:
    sizes = ctypes.c_size_t(rows.strides[0]), ctypes.c_size_t(len(rows))
    buffer = _call("rtcSetNewGeometryBuffer", geometry, kind, 0, element, *sizes)
    if not buffer.value:
        raise MemoryError
    ctypes.memmove(buffer, rows.ctypes.data, rows.nbytes)


def _cast_ray(builder: Any, arguments: Any, function_field: str) -> Callable[[int, Any], Any]:
    """Emit a ray on the stack and the call; returns a reader of its words."""
    handles, origin, direction, near, far = arguments
    word, single = ir.IntType(32), ir.FloatType()
    ray = cgutils.alloca_once(builder, word, size=_WORDS)
    ray.align = 32

    def slot(index: int) -> Any:
        return builder.gep(ray, [word(index)])

    reals = [*cgutils.unpack_tuple(builder, origin), near]
    reals += cgutils.unpack_tuple(builder, direction)
    for index, value in [*enumerate(reals), (_FAR, far)]:
        builder.store(builder.bitcast(builder.fptrunc(value, single), word), slot(index))
    for index in (_TIME, _ID, _FLAGS, _U, _V):
        builder.store(word(0), slot(index))
    for index in (_MASK, _PRIMITIVE, _GEOMETRY, _INSTANCE):
        builder.store(word(-1), slot(index))

    pointer = cgutils.voidptr_t
    address = builder.extract_value(handles, Handles._fields.index(function_field))
    function = builder.inttoptr(address, ir.FunctionType(ir.VoidType(), [pointer] * 3).as_pointer())
    scene = builder.inttoptr(builder.extract_value(handles, 0), pointer)
    builder.call(function, [scene, builder.bitcast(ray, pointer), pointer(None)])

    def read(index: int, kind: Any) -> Any:
        value = builder.load(slot(index))
        if isinstance(kind, ir.IntType):
            return builder.sext(value, kind)
        return builder.fpext(builder.bitcast(value, single), kind)

    return read


_VECTOR = types.UniTuple(types.float64, 3)


@intrinsic
def closest_hit(_: Any, handles: Any, origin: Any, direction: Any, near: Any, far: Any) -> Any:
    """(triangle or -1, distance, u, v, instance or -1)."""
    result = types.Tuple([types.int64, types.float64, types.float64, types.float64, types.int64])

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        read = _cast_ray(builder, arguments, "intersect")
        reals = [read(index, ir.DoubleType()) for index in (_FAR, _U, _V)]
        triangle, instance = (read(index, ir.IntType(64)) for index in (_PRIMITIVE, _INSTANCE))
        return context.make_tuple(builder, result, [triangle, *reals, instance])

    return result(handles, _VECTOR, _VECTOR, types.float64, types.float64), emit


@intrinsic
def any_hit(_: Any, handles: Any, origin: Any, direction: Any, near: Any, far: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        # Embree reports a blocked ray by setting its far end to minus infinity.
        end = _cast_ray(builder, arguments, "occluded")(_FAR, ir.DoubleType())
        return builder.fcmp_ordered("<", end, ir.DoubleType()(0))

    return types.boolean(handles, _VECTOR, _VECTOR, types.float64, types.float64), emit
