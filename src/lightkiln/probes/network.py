"""The placer in PyTorch, for training: LPNN's PointNet-like network (Tarasidis, 2025)."""

from itertools import pairwise
from typing import Any

import torch
from torch import nn

from lightkiln.probes import model

DROPOUT = 0.3


class PlacerNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        shared = list(pairwise(model.SHARED_WIDTHS))
        self.shared: Any = nn.ModuleList(nn.Linear(*widths, bias=False) for widths in shared)
        self.norms: Any = nn.ModuleList(nn.BatchNorm1d(outputs) for _, outputs in shared)
        self.head: Any = nn.ModuleList(nn.Linear(*widths) for widths in pairwise(model.HEAD_WIDTHS))
        self.dropout = nn.Dropout(DROPOUT)

    def forward(self, pts: torch.Tensor) -> torch.Tensor:
        """Features [B, N, 30] to scores [B, N, 1]."""
        return torch.sigmoid(self.logits(pts))

    def logits(self, pts: torch.Tensor) -> torch.Tensor:
        values = _exposed(pts).flatten(0, 1)
        for layer, norm in zip(self.shared, self.norms, strict=True):
            values = torch.relu(norm(layer(values)))
        values = values.unflatten(0, pts.shape[:2])

        # The same as joining the summary to every point, at a third of the cost.
        summary = torch.cat([values.amax(1, keepdim=True), values.mean(1, keepdim=True)], dim=2)
        join, *layers = self.head
        own, pooled = join.weight.split([values.shape[2], summary.shape[2]], dim=1)
        values = values @ own.T + (summary @ pooled.T + join.bias)
        for layer in layers:
            values = layer(self.dropout(torch.relu(values)))
        return values

    @torch.no_grad()
    def folded(self) -> model.Placer:
        """This network as it is in evaluation mode."""
        layers = []
        for layer, norm in zip(self.shared, self.norms, strict=True):
            gain = norm.weight / torch.sqrt(norm.running_var + norm.eps)
            layers.append((layer.weight * gain[:, None], norm.bias - norm.running_mean * gain))
        layers += [(layer.weight.clone(), layer.bias.clone()) for layer in self.head]
        return model.Placer(tuple((matrix.numpy(), biases.numpy()) for matrix, biases in layers))


def _exposed(pts: torch.Tensor) -> torch.Tensor:
    weights, powers, floors = map(
        pts.new_tensor, (model.EXPOSURE_WEIGHTS, model.EXPOSURE_POWERS, model.FLOORS)
    )
    values = torch.relu(pts)
    exposure = (values @ weights).mean(dim=1)[:, None, None] + model.LEAST_EXPOSURE
    return torch.log(values / exposure**powers + floors)
