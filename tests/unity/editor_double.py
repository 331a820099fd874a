"""Stands in for the Unity executable: same command line, log lines, files and exit codes.

It acts as the file `behaviour` in the project says, and notes each run in `runs.jsonl` there.
The failures' wording is from logs that Unity's users have published.
"""

import json
import os
import re
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

LOGGED_FAILURES = {
    "no licence": ("No valid Unity Editor license found. Please activate your license.", 198),
    "old licence": ("Unity has not been activated with a valid License.", 1),
    "compile errors": (
        "Assets/Tür.cs(3,9): error CS0115: no suitable method\nScripts have compiler errors.",
        1,
    ),
    "no method": ("executeMethod class 'BatchMode' could not be found.", 1),
    "crash": ("Obtained 31 stack frames.", 134),
    "no result": ("Batchmode quit successfully invoked - shutting down!", 0),
}
LOGGED_NOISE = {
    "no graphics": "Forcing GfxDevice: Null",
    "compile errors, exit 0": "Scripts have compiler errors.",
    "broken kernel": "BakeCompute.compute: Kernel at index (0) is invalid",
    "licence retried": "Failed to activate/update license. Trying again.",
}


def option(name):
    return sys.argv[sys.argv.index(name) + 1]


def floats(values):
    return struct.pack(f"<{len(values)}f", *values)


def export():
    albedo = float(re.search(r"r: ([\d.]+)", (project / "Assets/Wände.mat").read_text("utf-8"))[1])
    floor = [-2, 0, -2, -2, 0, 2, 3, 0, 2, -2, 0, -2, 3, 0, 2, 3, 0, -2]
    data = floats([*floor, -2, 0, -2, 3, 0, -2, 3, 2, -2])
    primitive = {"attributes": {"POSITION": 0}, "material": 0}
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, 1]}],
        "nodes": [{"mesh": 0}, {"camera": 0, "translation": [0.5, 1, 3]}],
        "cameras": [{"name": "Eye", "type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
        "meshes": [{"primitives": [primitive]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [albedo] * 3 + [1]}}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 9, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN")
    sky = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n" + bytes([128, 128, 128, 129] * 2)
    result["notes"] = ["Lampe: a light of type Rectangle is left out"]
    head = struct.pack("<4s2I", b"glTF", 2, 12 + len(body) + len(data))
    return {"scene.glb": head + body + data, "sky.hdr": sky}


def bake():
    """Each value is 5 plus its point's x, times the sky's red."""
    points = (folder / "points.bin").read_bytes()
    count, version = struct.unpack_from("<I24xI", points)
    (sky,) = struct.unpack_from("<8xf", (folder / "sky.raw").read_bytes())
    sky = float("nan") if behaviour == "not a number" else sky
    xs = struct.unpack_from(f"<{3 * count}f", points, 32)[::3]
    values = floats([(5 + x) * sky for x in xs for _ in range(3 if version == 1 else 12)])
    result["tracer"] = "compute"
    return {"bake.bin": points[: -len(values)] + values, "variance.raw": floats([0.25] * count)}


def capture():
    """Red grows downward, and each weight file adds a tenth more green."""
    files = {}
    for index, shot in enumerate(job["shots"]):
        width, height = shot["width"], shot["height"]
        for name, path in [("dark", None), *enumerate(job["weights"])]:
            assert path is None or Path(path).is_file()
            green = 0.1 * (name + 1) if path else 0
            rows = (floats([y / height * (behaviour != "blank"), green, 0]) for y in range(height))
            pixels = b"".join(row * width for row in rows)
            files[f"shot-{index}-{name}.raw"] = struct.pack("<2i", width, height) + pixels
    return files


def self_test():
    failed = behaviour == "failed check"
    result["notes"] = ["ok: scene export", "FAILED: DXR baker: 0" if failed else "ok: DXR baker"]
    return {}


def hang():
    """Deaf to a polite end, with a helper in a session of its own, as Unity's can be."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN if behaviour == "deaf" else signal.SIG_DFL)
    sleeper = [sys.executable, "-S", "-c", "import time; time.sleep(60)"]
    helper = subprocess.Popen(sleeper, start_new_session=True)
    (project / "pids.partial").write_text(f"{os.getpid()} {helper.pid}")
    (project / "pids.partial").rename(project / "pids")
    time.sleep(60)


def note(event):
    with (project / "runs.jsonl").open("a", encoding="utf-8") as runs:
        print(json.dumps({"event": event, "task": task, "words": sys.argv, "job": job}), file=runs)


project, folder = Path(option("-projectPath")), Path(option("-lightkilnJob")).parent
job = json.loads((folder / "job.json").read_text("utf-8"))
task = option("-executeMethod").removeprefix("Lightkiln.Editor.BatchMode.")
behaviour = (project / "behaviour").read_text("utf-8")
result = {"version": 1, "error": "", "unity": "6000.0.23f1", "graphics": "Double, none"}
assert "-batchmode" in sys.argv and (task == "SelfTest" or (project / job["scene"]).is_file())
note("start")

with open(option("-logFile"), "w", encoding="utf-8", buffering=1) as log:
    if behaviour == "open elsewhere":
        sys.exit("It looks like another Unity instance is running with this project open.")
    if behaviour in LOGGED_FAILURES:
        log.write(LOGGED_FAILURES[behaviour][0])
        sys.exit(LOGGED_FAILURES[behaviour][1])
    print(LOGGED_NOISE["no graphics"] if "-nographics" in sys.argv else "", file=log)
    print(LOGGED_NOISE.get(behaviour, ""), "lightkiln-progress 40", sep="\n", file=log)
    if behaviour in ("hang", "deaf") or (behaviour == "no graphics" and task != "Export"):
        hang()
    time.sleep(0.4 * (behaviour == "slow"))
    outputs = {"Export": export, "Bake": bake, "Capture": capture, "SelfTest": self_test}[task]()
    print("lightkiln-progress 100", file=log)

for name, data in outputs.items() if behaviour != "no outputs" else ():
    (folder / name).write_bytes(data[:-20] if behaviour == "cut outputs" else data)
if behaviour == "package error":
    result["error"] = "the scene has no active mesh or terrain"
result["version"] += behaviour == "other version"
(folder / "result.json").write_text(json.dumps(result), "utf-8")
note("end")
sys.exit(1 if result["error"] or behaviour == "crash on exit" else 0)
