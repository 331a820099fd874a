"""Short vectors for Numba kernels, which LLVM maps onto whatever registers the CPU has.

Numba's own vectoriser cannot keep a tile of sums in registers. A vector's length must be known
when compiling, so it is given as a tuple of that length. Indices count elements from the start
of a C-contiguous array of any shape, and are not checked.
"""

import operator
from typing import Any

from llvmlite import binding, ir
from numba import config, extending
from numba.core import cgutils, types
from numba.extending import models, overload, register_model

_FEATURES = getattr(config, "CPU_FEATURES", None)
if _FEATURES is None:
    _FEATURES = binding.get_host_cpu_features().flatten()
_AVX512 = "+avx512f" in _FEATURES
# One register, and a vector of which four fill half the registers.
NATIVE = (0,) * (16 if _AVX512 else 8)
WIDE = (0,) * (64 if _AVX512 else 16)
_I32 = ir.IntType(32)
# Numba passes the first argument itself, which its type hints do not know.
intrinsic: Any = extending.intrinsic


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.lanes))


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _shuffle(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    mask = ir.Constant(ir.VectorType(_I32, len(lanes)), list(lanes))
    return builder.shuffle_vector(first, second, mask)


def _widened(context: Any, builder: Any, value: Any, kind: Any, vector: Vector) -> Any:
    if isinstance(kind, Vector):
        return value
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    scalar = context.cast(builder, value, kind, vector.dtype)
    return _shuffle(
        builder, builder.insert_element(empty, scalar, _I32(0)), empty, [0] * vector.lanes
    )


def _call(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    signature = ir.FunctionType(kind, [kind] * len(values))
    function = cgutils.get_or_insert_function(builder.module, signature, f"{name}.v{kind.count}f32")
    return builder.call(function, values)


@intrinsic
def zeros(typing: Any, lanes: Any) -> Any:
    vector = Vector(types.float32, len(lanes))
    return vector(lanes), lambda context, *_: ir.Constant(context.get_value_type(vector), None)


@intrinsic
def load(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    vector = Vector(array.dtype, len(lanes))

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = context.get_value_type(vector)
        address = builder.bitcast(_address(context, builder, array, *values[:2]), kind.as_pointer())
        return builder.load(address, align=4)

    return vector(array, types.intp, lanes), build


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, array, *values[:2])
        builder.store(values[2], builder.bitcast(address, values[2].type.as_pointer()), align=4)

    return types.void(array, types.intp, vector), build


@intrinsic
def item(typing: Any, array: Any, index: Any) -> Any:
    """One element, without Numba's handling of negative indices."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values))

    return array.dtype(array, types.intp), build


@intrinsic
def load_spaced(typing: Any, array: Any, index: Any, spacing: Any, lanes: Any) -> Any:
    vector = Vector(array.dtype, len(lanes))

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, array, *values[:2])
        result = ir.Constant(context.get_value_type(vector), ir.Undefined)
        for lane in range(vector.lanes):
            result = builder.insert_element(result, builder.load(address), _I32(lane))
            address = builder.gep(address, [values[2]])
        return result

    return vector(array, types.intp, types.intp, lanes), build


@intrinsic
def store_spaced(typing: Any, array: Any, index: Any, spacing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, array, *values[:2])
        for lane in range(vector.lanes):
            builder.store(builder.extract_element(values[3], _I32(lane)), address)
            address = builder.gep(address, [values[2]])

    return types.void(array, types.intp, types.intp, vector), build


@intrinsic
def fold(typing: Any, first: Any, second: Any) -> Any:
    """The sums of neighbouring lanes: those of `first`, then those of `second`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = values
        even, odd = (_shuffle(builder, a, b, range(at, 2 * first.lanes, 2)) for at in (0, 1))
        return builder.fadd(even, odd)

    return first(first, second), build


@intrinsic
def fold_to_eight(typing: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = values[0]
        while sums.type.count > 8:
            even, odd = (
                _shuffle(builder, sums, sums, range(at, sums.type.count, 2)) for at in (0, 1)
            )
            sums = builder.fadd(even, odd)
        return sums

    return Vector(vector.dtype, 8)(vector), build


@intrinsic
def truncate(typing: Any, vector: Any) -> Any:
    """Whole parts of floats from 0 to 2³¹."""
    whole = Vector(types.uint32, vector.lanes)
    return whole(vector), lambda c, builder, _, v: builder.fptosi(v[0], c.get_value_type(whole))


@intrinsic
def to_float(typing: Any, vector: Any) -> Any:
    real = Vector(types.float32, vector.lanes)
    return real(vector), lambda c, builder, _, v: builder.sitofp(v[0], c.get_value_type(real))


def _lanewise(real: Any, whole: Any = None) -> Any:
    """An operation on up to three vectors, of which any but one may be a scalar."""

    def typed(*kinds: Any) -> Any:
        vector = next(kind for kind in kinds if isinstance(kind, Vector))
        emit = real if vector.dtype == types.float32 else whole

        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, kinds, strict=True)
            return emit(builder, *(_widened(context, builder, *pair, vector) for pair in pairs))

        return vector(*kinds), build

    arities = {
        2: lambda typing, a: typed(a),
        3: lambda typing, a, b: typed(a, b),
        4: lambda typing, a, b, c: typed(a, b, c),
    }
    return intrinsic(arities[(real or whole).__code__.co_argcount])


def _overload(symbol: Any, operation: Any) -> None:
    @overload(symbol, jit_options={"forceinline": True})
    def choose(a, b):  # type: ignore[no-untyped-def]
        if isinstance(a, Vector) or isinstance(b, Vector):
            return lambda a, b: operation(a, b)
        return None


sqrt = _lanewise(lambda code, a: _call(code, "llvm.sqrt", a))
absolute = _lanewise(lambda code, a: _call(code, "llvm.fabs", a))
multiply_add = _lanewise(lambda code, a, b, c: _call(code, "llvm.fmuladd", a, b, c))
# Both pass on a NaN in their first argument, so that a diverging run is noticed.
at_least = _lanewise(lambda code, a, b: code.select(code.fcmp_ordered("<", a, b), b, a))
at_most = _lanewise(
    lambda code, a, b: code.select(code.fcmp_ordered(">", a, b), b, a),
    lambda code, a, b: code.select(code.icmp_unsigned(">", a, b), b, a),
)
# `value` where a > b, and zero elsewhere.
where_above = _lanewise(
    lambda code, a, b, value: code.select(code.fcmp_ordered(">", a, b), value, value.type(None))
)

_overload(
    operator.add, _lanewise(lambda code, a, b: code.fadd(a, b), lambda code, a, b: code.add(a, b))
)
_overload(
    operator.sub, _lanewise(lambda code, a, b: code.fsub(a, b), lambda code, a, b: code.sub(a, b))
)
_overload(
    operator.mul, _lanewise(lambda code, a, b: code.fmul(a, b), lambda code, a, b: code.mul(a, b))
)
_overload(operator.truediv, _lanewise(lambda code, a, b: code.fdiv(a, b)))
_overload(operator.mod, _lanewise(None, lambda code, a, b: code.urem(a, b)))
_overload(operator.xor, _lanewise(None, lambda code, a, b: code.xor(a, b)))
_overload(operator.and_, _lanewise(None, lambda code, a, b: code.and_(a, b)))


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.bitcast(_address(context, builder, array, *values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _I32, _I32, _I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _I32(0), _I32(3), _I32(1)])

    return types.void(array, types.intp), build


@intrinsic
def power_of_two(typing: Any, exponents: Any) -> Any:
    """2 to the power of (`exponents` - 127), by placing them in a float's exponent bits."""
    real = Vector(types.float32, exponents.lanes)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.shl(values[0], values[0].type([23] * exponents.lanes))
        return builder.bitcast(bits, context.get_value_type(real))

    return real(exponents), build
