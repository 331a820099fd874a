"""Telling a user with an NVIDIA GPU how to get a PyTorch that can use it."""

import subprocess
import sys
from typing import NamedTuple

TESTED_TORCH = "2.13.0"
# CUDA 13 needs this driver, and has dropped the GPUs before Turing. CUDA 12.6 ends at Hopper.
_CUDA_13_DRIVER, _TURING, _BLACKWELL = 580, 7.5, 10.0


class Gpu(NamedTuple):
    name: str
    driver: int
    capability: float


def nvidia_gpu() -> Gpu | None:
    """The first that NVIDIA's driver reports, whatever PyTorch was built for."""
    query = ["nvidia-smi", "--query-gpu=name,driver_version,compute_cap", "--format=csv,noheader"]
    try:
        answer = subprocess.run(query, capture_output=True, check=True, timeout=20).stdout
        name, driver, capability = answer.decode(errors="replace").splitlines()[0].rsplit(",", 2)
        return Gpu(name, int(driver.split(".")[0]), float(capability))
    except (OSError, subprocess.SubprocessError, ValueError, IndexError):
        return None


def advice_for(gpu: Gpu) -> str:
    """For a PyTorch that was built without CUDA."""
    is_old = gpu.capability < _TURING or (
        gpu.driver < _CUDA_13_DRIVER and gpu.capability < _BLACKWELL
    )
    build = "cu126" if is_old else "cu130"
    first = ""
    if not is_old and gpu.driver < _CUDA_13_DRIVER:
        first = f"update its driver to {_CUDA_13_DRIVER} or later, and "
    python = sys.executable
    if " " in python:
        # PowerShell runs a quoted path only after an ampersand.
        python = f'& "{python}"' if sys.platform == "win32" else f'"{python}"'
    return (
        f"This PyTorch cannot use your {gpu.name}. To train on it, {first}run:\n"
        f"  {python} -m pip install torch=={TESTED_TORCH}+{build} "
        f"--index-url https://download.pytorch.org/whl/{build}"
    )
