"""A pass of a .shader file, so that tests draw with the states that ship."""

import re
from dataclasses import dataclass
from pathlib import Path

# Depth is reversed here, as on most of Unity's platforms.
_DEPTH_TESTS = {"Always": "always", "Equal": "equal", "LEqual": "greater-equal"}
_COLOUR_MASKS = {"RGBA": 15, "RGB": 7, "0": 0}


@dataclass(frozen=True)
class Pass:
    path: Path
    """The program alone, as a file."""
    states: str
    vertex: str
    fragment: str
    keywords: tuple[str, ...] = ()
    includes: tuple[Path, ...] = ()

    def _state(self, name, otherwise):
        return [otherwise, *re.findall(rf"\b{name} (\w+)", self.states)][-1]

    @property
    def stencil_reference(self):
        return int(self._state("Ref", 0))

    def blending(self):
        assert "BlendOp" not in self.states
        factors = re.findall(r"\bBlend (\w+) (\w+)", self.states) or [("One", "Zero")]
        source, target = (factor.lower() for factor in factors[-1])
        both = {"src_factor": source, "dst_factor": target, "operation": "add"}
        mask = _COLOUR_MASKS[self._state("ColorMask", "RGBA")]
        blend = {"blend": {"color": both, "alpha": both}} if target != "zero" else {}
        return {"write_mask": mask, **blend}

    def depth_and_stencil(self):
        stencil = {
            "compare": self._state("Comp", "Always").lower(),
            "pass_op": self._state("Pass", "Keep").lower(),
            "fail_op": self._state("Fail", "Keep").lower(),
        }
        return {
            "depth_write_enabled": self._state("ZWrite", "On") == "On",
            "depth_compare": _DEPTH_TESTS[self._state("ZTest", "LEqual")],
            "stencil_front": stencil,
            "stencil_back": stencil,
            "stencil_read_mask": int(self._state("ReadMask", 255)),
            "stencil_write_mask": int(self._state("WriteMask", 255)),
        }


def read_passes(shader, folder, *includes):
    """Each pass by its name. Its program is written to `folder`."""
    text = shader.read_text("utf-8")
    shared, *bodies = re.split(r"^\s*Pass\n", text[text.index("SubShader") :], flags=re.M)
    passes = {}
    for body in bodies:
        name = re.search(r'Name "(\w+)"', body)[1]
        states, program = re.split("HLSLPROGRAM|ENDHLSL", body)[:2]
        path = folder / f"{shader.stem}-{name}.hlsl"
        path.write_text(program, "utf-8")
        stages = dict(re.findall(r"#pragma (vertex|fragment) (\w+)", program))
        states = re.sub("//.*", "", shared + states)
        passes[name] = Pass(path, states, **stages, includes=(shader.parent, *includes))
    return passes


def read_defaults(shader):
    """The numbers that a material without each property gets. Colours are still in sRGB."""
    found = re.findall(
        r'^\s*(?:\[.*\] *)?(\w+)\(".*", .*\) = ([-\d(].*)$', shader.read_text("utf-8"), re.M
    )
    return {name: [float(x) for x in value.strip("()").split(",")] for name, value in found}
