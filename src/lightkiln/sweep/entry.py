"""Training one entry of a sweep, wherever that happens."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import write_weights
from lightkiln.network.train import train
from lightkiln.settings.train import TrainSettings


def train_entry(
    training: Samples, validation: Samples | None, settings: dict[str, Any]
) -> tuple[bytes, float]:
    """The exported file's bytes, and the seconds that training took."""
    started = time.perf_counter()
    weights = train(training, validation, TrainSettings.parse(settings)).weights
    seconds = time.perf_counter() - started
    with TemporaryDirectory(prefix="lightkiln-") as folder:
        write_weights(Path(folder, "weights.bin"), weights)
        return Path(folder, "weights.bin").read_bytes(), seconds
