"""Choosing what trains a network. PyTorch is imported only where it is used or a GPU may be."""

import ctypes
import importlib
import sys
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.formats.weights import Weights
from lightkiln.maths.threads import thread_count
from lightkiln.network.recipe import Learner
from lightkiln.progress import say, warn
from lightkiln.settings.train import Backend

TCNN_INSTALL = (
    "It needs an NVIDIA GPU, the CUDA toolkit and a CUDA build of PyTorch; then run "
    '`pip install "setuptools>=77.0.3,<81" ninja` and `pip install --no-build-isolation '
    '"git+https://github.com/NVlabs/tiny-cuda-nn@6ee3546#subdirectory=bindings/torch"`'
)


def open_learner(backend: Backend, start: Weights) -> tuple[Learner, str]:
    """A learner that begins from `start`, and its name: fused, tcnn or torch[-cuda, -mps]."""
    if backend == "tcnn":
        return _tcnn(start)
    if backend == "torch":
        return _torch(start)
    if backend == "fused":
        return _fused(start)
    if not has_cuda():
        say(
            f"backend: fused, which trains on {thread_count()} threads of the CPU, as no NVIDIA "
            "GPU can be used (no CUDA)"
        )
        return _fused(start)
    try:
        chosen = _tcnn(start)
    except LightkilnError as cause:
        say(f"backend: PyTorch on CUDA, which trains on the NVIDIA GPU ({cause})")
        return _torch(start)
    say("backend: tiny-cuda-nn, which trains on the NVIDIA GPU")
    return chosen


def has_cuda() -> bool:
    try:
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return False
    try:
        if importlib.import_module("torch").cuda.is_available():
            return True
    except ImportError:
        pass
    warn(
        "there is an NVIDIA driver, but no PyTorch that can use it, so the GPU is not used; run "
        "`lightkiln doctor` to see what to install"
    )
    return False


def torch_device(torch: Any) -> str:
    """Where PyTorch trains: an NVIDIA GPU, Apple's GPU (MPS), or else the CPU."""
    if torch.cuda.is_available():
        return "cuda"
    return "mps" if torch.backends.mps.is_available() else "cpu"


def _fused(start: Weights) -> tuple[Learner, str]:
    from lightkiln.network.fused.learner import FusedLearner

    return FusedLearner(start), "fused"


def _torch(start: Weights) -> tuple[Learner, str]:
    torch = _library("torch", "PyTorch", "Run: pip install torch")
    from lightkiln.network.torch_learner import TorchLearner
    from lightkiln.network.torch_model import Network

    device = torch_device(torch)
    name = "torch" if device == "cpu" else f"torch-{device}"
    return TorchLearner(Network(start), start.architecture, device), name


def _tcnn(start: Weights) -> tuple[Learner, str]:
    library = _library("tinycudann", "tiny-cuda-nn", TCNN_INSTALL)
    from lightkiln.network.tcnn_model import checked_network
    from lightkiln.network.torch_learner import TorchLearner

    try:
        network = checked_network(library, start)
    except RuntimeError as error:
        raise LightkilnError(f"tiny-cuda-nn failed: {error}") from error
    return TorchLearner(network, start.architecture, str(network.mlp.device)), "tcnn"


def _library(module: str, name: str, remedy: str) -> Any:
    try:
        return importlib.import_module(module)
    except (ImportError, OSError) as error:  # tinycudann raises OSError without a GPU
        raise LightkilnError(f"{name} is not available ({error}). {remedy}") from error
