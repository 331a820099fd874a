"""The Unity package's shaders under Microsoft's FXC: `python benchmarks/unity_fxc.py DLL`.

DLL is a d3dcompiler_47.dll. This needs mingw, and Wine except on Windows. It times every variant
of the run-time kernels, and counts what each one's assembly holds. With `--urp`, it compiles the
passes that draw objects instead, against a Unity project's own copy of URP.
"""

import argparse
import itertools
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

SHADERS = Path(__file__).resolve().parents[1] / "unity" / "Shaders"
MINGW = "x86_64-w64-mingw32-gcc"
PROFILES = {"kernel": "cs_5_0", "vertex": "vs_5_0", "fragment": "ps_5_0"}
# What Unity defines for a desktop build.
PLATFORM = ["SHADER_API_D3D11", "SHADER_API_DESKTOP", "SHADER_TARGET=45", "UNITY_COMPILER_HLSL"]
PLATFORM += ["UNITY_LIGHTMAP_FULL_HDR", "UNITY_PASS_FORWARDBASE"]


class Compiler:
    def __init__(self, library: Path, folder: Path) -> None:
        self._folder = folder
        shutil.copy(library, folder / "microsoft.dll")
        source = Path(__file__).parent / "fxc" / "fxc.c"
        subprocess.run([MINGW, "-O1", source, "-o", folder / "fxc.exe"], check=True)

    def compile(self, text: str, stage: str, entry: str, *options: str) -> tuple[str, float]:
        """The assembly, and the CPU seconds that FXC took. Like Unity, this preprocesses first."""
        plain = subprocess.run(
            [MINGW, "-E", "-P", "-w", "-undef", "-nostdinc", "-x", "c", *options, "-"],
            input=text,
            cwd=self._folder,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            check=True,
        )
        # Unity's preprocessor expands this name before it pastes it, which C's does not.
        text = plain.stdout.replace("UNITY_BUILTINS_WITH_WORLDTOOBJECTARRAY", "unity_Builtins0")
        (self._folder / "plain.hlsl").write_text(re.sub(r"#pragma.*", "", text), "utf-8")
        command = [self._folder / "fxc.exe", "microsoft.dll", "plain.hlsl", entry, PROFILES[stage]]
        done = subprocess.run(
            ["wine"] * (os.name != "nt") + list(map(str, command)),
            cwd=self._folder,
            env={"WINEDEBUG": "-all", **os.environ},
            capture_output=True,
            encoding="utf-8",
        )
        if done.returncode:
            sys.exit(f"{entry} {' '.join(options)}:\n{done.stderr}")
        return done.stdout, float(done.stdout.split()[-1])


def counts(assembly: str) -> str:
    """Multiplies and multiply-adds, one for each component; loads; and branches and loops."""
    code = re.findall(r"^\s*([a-z]\w*)(?:\(.*?\))* ?(\S*)", assembly, re.M)
    products = sum(
        int(name[2]) if name.startswith("dp") else len(target.rstrip(",").partition(".")[2])
        for name, target in code
        if name.removesuffix("_sat") in ("mad", "mul", "dp2", "dp3", "dp4")
    )
    buffers = sum(name.startswith(("ld_raw", "ld_structured")) for name, _ in code)
    textures = sum(name.startswith(("ld_indexable", "sample")) for name, _ in code)
    branches = sum(name.startswith(("if_", "loop")) for name, _ in code)
    loads = f"{buffers} buffer and {textures} texture loads"
    return f"{products} multiply-adds, {loads}, {branches} branches"


def choices(program: str) -> list[list[str]]:
    lines = re.findall(
        r"#pragma (?:multi_compile|shader_feature)(?:_local)?(?:_fragment)? (.*)", program
    )
    return [line.split() for line in lines]


def kernels(compiler: Compiler, wanted: str) -> Iterator[tuple[str, str, float]]:
    for path in sorted(SHADERS.rglob("Resources/Lightkiln/*.compute")):
        text = path.read_text("utf-8")
        entries = re.findall(r"#pragma kernel (\w+)", text)
        for entry, *keywords in itertools.product(entries, *choices(text)):
            chosen = [keyword for keyword in keywords if keyword != "_"]
            if re.search(wanted, label := " ".join([path.stem, entry, *chosen])):
                options = [f"-I{path.parent}", *(f"-D{keyword}" for keyword in chosen)]
                yield label, *compiler.compile(text, "kernel", entry, *options)


def passes(
    compiler: Compiler, wanted: str, urp: Path, version: int
) -> Iterator[tuple[str, str, float]]:
    """Each pass with no keyword, and with the last of each of its sets."""
    for path in sorted(SHADERS.rglob("*.shader")):
        found = re.findall(r'Name "(\w+)".*?HLSLPROGRAM(.*?)ENDHLSL', path.read_text("utf-8"), re.S)
        for name, program in found:
            while directive := re.search(r'#include_with_pragmas "(.*)"', program):
                included = directive[1]
                file = next(filter(Path.exists, (path.parent / included, urp / included)), None)
                text = file.read_text("utf-8-sig") if file else "#pragma absent"
                program = program.replace(directive[0], text)
            if "#pragma absent" in program:
                continue
            everything = [each[-1] for each in choices(program)] + ["FOG_EXP2", "INSTANCING_ON"]
            stages = re.findall(r"#pragma (vertex|fragment) (\w+)", program)
            for (stage, entry), keywords in itertools.product(stages, ([], everything)):
                label = f"{path.stem} {name} {stage}, {len(keywords)} keywords"
                defined = [*PLATFORM, f"UNITY_VERSION={version}", f"SHADER_STAGE_{stage.upper()}"]
                options = [f"-I{path.parent}", f"-I{urp}", *(f"-D{d}" for d in defined + keywords)]
                if re.search(wanted, label):
                    yield label, *compiler.compile(program, stage, entry, *options)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("--only", default="", help="a pattern that a variant's name must hold")
    parser.add_argument(
        "--urp", type=Path, help="a folder with Packages/com.unity.render-pipelines.*"
    )
    parser.add_argument("--unity-version", type=int, default=202230, help="as UNITY_VERSION has it")
    asked = parser.parse_args()
    with TemporaryDirectory() as folder:
        compiler = Compiler(asked.library, Path(folder))
        variants = kernels(compiler, asked.only)
        if asked.urp:
            variants = passes(compiler, asked.only, asked.urp.resolve(), asked.unity_version)
        for label, assembly, seconds in variants:
            print(f"{seconds:5.1f} s  {label}: {counts(assembly)}", flush=True)


if __name__ == "__main__":
    main()
