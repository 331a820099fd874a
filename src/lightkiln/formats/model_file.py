"""Full-precision weights, as they pass from training to export: a NumPy `.npz` archive."""

import json
import zipfile
from dataclasses import asdict
from pathlib import Path

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.architecture import (
    Architecture,
    FrequencyEncoding,
    HashEncoding,
    TriplaneEncoding,
)
from lightkiln.formats.atomic import atomic_path
from lightkiln.formats.opening import read_head
from lightkiln.formats.weights import Weights
from lightkiln.maths.box import Box

VERSION = 1
# What zipfile and NumPy raise for an archive that is cut short or has bytes changed.
ARCHIVE_FAULTS = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile)
_ENCODINGS = {kind.name: kind for kind in (HashEncoding, TriplaneEncoding, FrequencyEncoding)}


def write_model(path: Path, weights: Weights) -> None:
    arrays = {"table": weights.table}
    for index, (matrix, biases) in enumerate(weights.layers):
        arrays |= {f"matrix{index}": matrix, f"biases{index}": biases}
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise LightkilnError(
            f"{path}: not written: a weight is NaN or infinite; train again with lower learning "
            "rates"
        )
    header = {
        "version": VERSION,
        "kind": weights.architecture.encoding.name,
        "architecture": asdict(weights.architecture),
        "box": asdict(weights.box),
        "volume": weights.volume,
    }
    write_archive(path, header, {name: np.asarray(a, "<f4") for name, a in arrays.items()})


def read_model(path: Path) -> Weights:
    if read_head(path, 2) != b"PK":
        raise LightkilnError(f"{path}: not a trained model: it is no .npz archive")
    try:
        header, arrays = read_archive(path)
        if header["version"] != VERSION:
            raise LightkilnError(
                f"{path}: is a version {header['version']} model, and this lightkiln reads "
                f"version {VERSION}; train again"
            )
        fields = header["architecture"]
        encoding = _ENCODINGS[header["kind"]](**fields["encoding"])
        architecture = Architecture(**{**fields, "encoding": encoding})
        table = arrays["table"].reshape(encoding.shape)
        layers = tuple(
            (arrays[f"matrix{index}"].reshape(shape), arrays[f"biases{index}"].reshape(shape[0]))
            for index, shape in enumerate(architecture.layer_shapes)
        )
        return Weights(
            architecture, Box.of(**header["box"]), table, layers, bool(header.get("volume"))
        )
    except (*ARCHIVE_FAULTS, TypeError) as error:
        raise LightkilnError(f"{path}: truncated, damaged or not a trained model") from error


def write_archive(path: Path, header: dict, arrays: dict[str, np.ndarray]) -> None:
    """Arrays and a JSON header, checksummed and without a time stamp."""
    with atomic_path(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr(zipfile.ZipInfo("header.json"), json.dumps(header))
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read_archive(path: Path) -> tuple[dict, dict[str, np.ndarray]]:
    """Raises one of `ARCHIVE_FAULTS` for a damaged file."""
    with zipfile.ZipFile(path) as archive:
        # Checksums come first, so that a damaged array header is never believed.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(damaged)
        arrays = {}
        for name in archive.namelist():
            if name.endswith(".npy"):
                with archive.open(name) as member:
                    arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member)
        return json.loads(archive.read("header.json")), arrays
