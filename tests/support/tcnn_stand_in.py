"""A model of tiny-cuda-nn's PyTorch module, written from its source at commit 6ee3546.

It follows the library's parameter order, padding, float32 level scales and fp16 storage, and
shares no code with lightkiln.
"""

import numpy as np
import torch


def _multiple(value, of):
    return -(-value // of) * of


class _Grid:
    padding = 0.0

    def __init__(self, config):
        self.alignment = self.features = config["n_features_per_level"]
        assert self.features in (1, 2, 4, 8)
        self.hashed, self.levels = config["otype"] == "HashGrid", []
        log_growth = np.log2(np.float32(config.get("per_level_scale", 2)))
        for level in range(config["n_levels"]):
            scale = np.exp2(np.float32(level) * log_growth) * config["base_resolution"] - 1
            side = int(np.ceil(scale)) + 1
            size = _multiple(side ** config["n_dims_to_encode"], 8)
            if self.hashed:
                size = min(size, 1 << config["log2_hashmap_size"])
            self.levels.append((float(scale), side, size))
        self.width = len(self.levels) * self.features
        self.size = sum(size for *_, size in self.levels) * self.features

    def __call__(self, x, params):
        axes, outputs = range(x.shape[1]), []
        tables = params.view(-1, self.features).split([size for *_, size in self.levels])
        for (scale, side, size), table in zip(self.levels, tables, strict=True):
            position = (x.double() * scale + 0.5).float()
            cell, fraction, total = position.floor().long(), position - position.floor(), 0
            for corner in range(1 << len(axes)):
                up = torch.tensor([corner >> axis & 1 for axis in axes])
                at = cell + up
                index = sum(at[:, axis] * side**axis for axis in axes)
                if self.hashed and size < side ** len(axes):
                    index = at[:, 0] ^ at[:, 1] * 2654435761 ^ at[:, 2] * 805459861
                weight = torch.where(up == 1, fraction, 1 - fraction).prod(1, keepdim=True)
                total = total + weight * table[index % 2**32 % size]
            outputs.append(total)
        return torch.cat(outputs, 1)


class _Frequency:
    padding, alignment, size = 1.0, 1, 0

    def __init__(self, config):
        self.octaves = config["n_frequencies"]
        self.width = config["n_dims_to_encode"] * self.octaves * 2

    def __call__(self, x, params):
        j = torch.arange(self.width)
        scaled = x[:, j // (2 * self.octaves)] * 2.0 ** (j // 2 % self.octaves)
        return torch.sin(scaled * torch.pi + j % 2 * torch.pi / 2)


class _Identity:
    padding, alignment, size = 1.0, 1, 0

    def __init__(self, config):
        self.width = config["n_dims_to_encode"]

    def __call__(self, x, params):
        return x


_KINDS = {"HashGrid": _Grid, "DenseGrid": _Grid, "Frequency": _Frequency, "Identity": _Identity}


class NetworkWithInputEncoding(torch.nn.Module):
    def __init__(self, n_input_dims, n_output_dims, encoding_config, network_config, seed=1337):
        super().__init__()
        assert encoding_config["otype"] == "Composite"
        assert network_config["n_neurons"] in (16, 32, 64, 128)
        self.inputs = [config["n_dims_to_encode"] for config in encoding_config["nested"]]
        assert sum(self.inputs) == n_input_dims
        self.nested = [_KINDS[config["otype"]](config) for config in encoding_config["nested"]]
        self.widths = []
        alignments = [encoding.alignment for encoding in self.nested[1:]] + [16]
        for encoding, alignment in zip(self.nested, alignments, strict=True):
            so_far = sum(self.widths)
            self.widths.append(_multiple(so_far + encoding.width, alignment) - so_far)
        hidden = [network_config["n_neurons"]] * network_config["n_hidden_layers"]
        sizes = [sum(self.widths), *hidden, _multiple(n_output_dims, 16)]
        self.shapes, self.n_output_dims = list(zip(sizes[1:], sizes, strict=False)), n_output_dims
        self.sizes = [a * b for a, b in self.shapes] + [e.size for e in self.nested]
        self.params = torch.nn.Parameter(torch.zeros(sum(self.sizes)))

    def forward(self, x):
        parts = _half(self.params).split(self.sizes)
        matrices, tables = parts[: len(self.shapes)], parts[len(self.shapes) :]
        encoded = [
            torch.nn.functional.pad(e(inputs, table), (0, width - e.width), value=e.padding)
            for e, inputs, table, width in zip(
                self.nested, x.split(self.inputs, 1), tables, self.widths, strict=True
            )
        ]
        values = torch.cat(encoded, 1)
        for index, (matrix, shape) in enumerate(zip(matrices, self.shapes, strict=True)):
            values = _half(values.relu() if index else values) @ matrix.view(shape).T
        return _half(values)[:, : self.n_output_dims]


def _half(values):
    return values + (values.half().float() - values).detach()
