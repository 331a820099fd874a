"""An environment map's network as a Core ML package: unit `normal` [N, 3] to `irradiance`."""

import io
import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln import __version__
from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import check_writable, write_bytes
from lightkiln.formats.weights import Weights

# An ML program needs an upper limit on a flexible size.
MOST_NORMALS = 1 << 20
_MANIFEST = "Manifest.json"


def check_coreml_output(path: Path) -> None:
    """Refuse what cannot work, before any training."""
    if path.suffix != ".mlpackage":
        raise LightkilnError(f"{path}: expected a name that ends in .mlpackage")
    check_writable(path / _MANIFEST)
    if path.is_dir() and any(path.iterdir()) and not (path / _MANIFEST).is_file():
        raise LightkilnError(f"{path}: is a folder of other files, which would be lost")
    _coremltools(path)


def write_coreml(path: Path, weights: Weights) -> None:
    """A package is a folder. An earlier one stays until the new one is whole."""
    check_coreml_output(path)
    with _quietly():
        model = _converted(_coremltools(path), weights)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(".partial", ".", path.parent) as scratch:
            saved, new, old = (Path(scratch, name) for name in ("saved.mlpackage", "new", "old"))
            model.save(str(saved))
            # Some of what coremltools saves can be read by its owner alone; a copy is as usual.
            for file in filter(Path.is_file, saved.rglob("*")):
                write_bytes(new / file.relative_to(saved), file.read_bytes())
            if path.exists():
                os.replace(path, old)
            try:
                os.replace(new, path)
            except BaseException:
                if old.exists():
                    os.replace(old, path)
                raise
    except OSError as error:
        raise LightkilnError(f"{path}: cannot be written: {error.strerror or error}") from error


def _converted(coreml: Any, weights: Weights) -> Any:
    from coremltools.converters.mil import Builder
    from coremltools.converters.mil.mil import get_new_symbol

    layers = [(m.astype(np.float32), b.astype(np.float32)) for m, b in weights.layers]

    @Builder.program(input_specs=[Builder.TensorSpec(shape=(get_new_symbol(), 3))])
    def program(normal: Any) -> Any:
        values = normal
        for index, (matrix, biases) in enumerate(layers):
            values = Builder.relu(x=values) if index else values
            values = Builder.linear(x=values, weight=matrix, bias=biases)
        return Builder.exp(x=values, name="irradiance")

    count = coreml.RangeDim(1, MOST_NORMALS, default=1)
    model = coreml.convert(
        program,
        convert_to="mlprogram",
        inputs=[coreml.TensorType("normal", shape=(count, 3))],
        # In half precision the last exp would overflow under a bright sun.
        compute_precision=coreml.precision.FLOAT32,
        skip_model_load=True,
    )
    model.author, model.version = "lightkiln", __version__
    model.short_description = "The irradiance that an environment map gives to a surface."
    model.input_description["normal"] = "Unit normals [N, 3]; +Y is up, -Z the map's middle."
    model.output_description["irradiance"] = "Linear RGB irradiance [N, 3], not divided by pi."
    return model


def _coremltools(path: Path) -> Any:
    try:
        with _quietly():
            import coremltools
            import coremltools.libmilstoragepython
            import coremltools.libmodelpackage
    except ImportError as error:
        raise LightkilnError(
            f"{path}: Core ML needs coremltools, which writes packages on macOS and Linux only; "
            'there, run: pip install "path/to/lightkiln[coreml]"'
        ) from error
    return coremltools


@contextmanager
def _quietly() -> Iterator[None]:
    """coremltools draws progress bars, and warns of frameworks that are not used here."""
    logger = logging.getLogger("coremltools")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with redirect_stderr(io.StringIO()):
            yield
    finally:
        logger.setLevel(level)
