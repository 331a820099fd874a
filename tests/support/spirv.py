"""Slang's SPIR-V as wgpu needs it, and what it binds, read from its own decorations."""

from collections import defaultdict

import numpy as np

_NAME, _MEMBER_NAME, _CAPABILITY, _INTEGER, _IMAGE, _POINTER, _CONSTANT = 5, 6, 17, 21, 25, 32, 43
_VARIABLE, _DECORATE, _DECORATE_MEMBER, _FETCH = 59, 71, 72, 95
_SHADER, _WITHOUT_FORMAT = 1, (55, 56)
_BINDING, _OFFSET = 33, 35
_STORAGE_IMAGE, _RGBA16F, _LEVEL = 2, 2, 2


def _instructions(words):
    at = 5
    while at < len(words):
        length, operation = divmod(words[at], 1 << 16)
        yield operation, words[at + 1 : at + length]
        at += length


def _text(words):
    return np.array(words, "<u4").tobytes().split(b"\0")[0].decode()


def _spelled_out(words):
    """WebGPU wants two things that HLSL leaves unsaid: a written texture's format, and level 0."""
    zero, has_zero = words[3], False
    result = [*words[:3], zero + 1, 0]
    for operation, given in _instructions(words):
        if operation == _IMAGE and given[6] == _STORAGE_IMAGE:
            given[7] = _RGBA16F
        elif operation == _CAPABILITY and given[0] in _WITHOUT_FORMAT:
            given[0] = _SHADER
        elif operation == _FETCH and len(given) == 4:
            given += [_LEVEL, zero]
        result += [(len(given) + 1) << 16 | operation, *given]
        if operation == _INTEGER and not has_zero:
            result += [4 << 16 | _CONSTANT, given[0], zero, 0]
            has_zero = True
    return result


class Module:
    """`bindings` maps each resource's name to its slot, and `offsets` each loose uniform's."""

    def __init__(self, code):
        words = np.frombuffer(code, "<u4").tolist()
        self.code = np.array(_spelled_out(words), "<u4").tobytes()
        names, pointees, types, slots = {}, {}, {}, {}
        members, places = defaultdict(dict), defaultdict(dict)
        for operation, given in _instructions(words):
            if operation == _NAME:
                names[given[0]] = _text(given[1:])
            elif operation == _MEMBER_NAME:
                members[given[0]][given[1]] = _text(given[2:])
            elif operation == _POINTER:
                pointees[given[0]] = given[2]
            elif operation == _VARIABLE:
                types[given[1]] = given[0]
            elif operation == _DECORATE and given[1] == _BINDING:
                slots[given[0]] = given[2]
            elif operation == _DECORATE_MEMBER and given[2] == _OFFSET:
                places[given[0]][given[1]] = given[3]
        self.bindings = {names[variable]: slot for variable, slot in slots.items()}
        self.offsets = {}
        for variable in slots:
            if names[variable] == "globalParams":
                block = pointees[types[variable]]
                self.offsets = {members[block][i]: place for i, place in places[block].items()}
