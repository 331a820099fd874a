"""Every speed benchmark of the core pipeline, each in a process of its own. Prints Markdown."""

import subprocess
import sys
from pathlib import Path

PARTS = ("training", "baking", "smoothing", "capture", "scaling")

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        print(f"\n## {part.capitalize()}\n", flush=True)
        subprocess.run([sys.executable, Path(__file__).with_name(f"{part}.py")], check=True)
