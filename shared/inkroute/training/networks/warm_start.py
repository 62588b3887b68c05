"""Putting the weights of an exported network back into torch, to go on training it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import nn

from inkroute.errors import SetupError

_FILTER_SIZE = 0.06
"""The root mean square of trained filters. Batch norm hides it, but it sets how far a step moves them."""


def load_weights(network: nn.Module, path: Path, run_batch: Callable[[], object]) -> None:
    """Make `network` compute what the ONNX file at `path` does, which may be quantised.

    The export folds each batch norm into its convolution. It is unfolded with the statistics of one
    batch: `run_batch` must pass a large, typical one through `network`.
    """
    weights = _weights_by_module(onnx.load(path).graph)
    modules = dict(network.named_modules())
    folded: dict[nn.Module, tuple[torch.Tensor, torch.Tensor]] = {}
    with torch.no_grad():
        for name, module in modules.items():
            if not isinstance(module, nn.Conv2d | nn.Linear | nn.BatchNorm1d):
                continue
            if name in weights and isinstance(module, nn.Conv2d):
                weights[name][0] = _regrouped(weights[name][0], module.weight)
            if name not in weights or weights[name][0].shape != module.weight.shape:
                raise SetupError(
                    "models_damaged", f"{path} is of another design, so it cannot be fine-tuned. Train anew."
                )
            norm = modules.get(name.removesuffix(".0") + ".1")
            if isinstance(module, nn.Conv2d) and isinstance(norm, nn.BatchNorm2d):
                filters, bias = weights[name]
                gain = filters.flatten(1).square().mean(1).sqrt().clamp(min=1e-12) / _FILTER_SIZE
                module.weight.copy_(filters / gain.view(-1, 1, 1, 1))
                folded[norm] = gain, bias
            else:
                for own, loaded in zip(module.state_dict().values(), weights[name], strict=False):
                    own.copy_(loaded)

        def unfold(norm: nn.BatchNorm2d, inputs: tuple[torch.Tensor]) -> None:
            (gain, bias), (variance, mean) = folded[norm], torch.var_mean(inputs[0], (0, 2, 3))
            values = gain * (variance + norm.eps).sqrt(), bias + gain * mean, mean, variance
            for own, value in zip(norm.state_dict().values(), values, strict=False):
                own.copy_(value)

        hooks = [norm.register_forward_pre_hook(unfold) for norm in folded]
        network.eval()
        run_batch()
        for hook in hooks:
            hook.remove()


def _regrouped(filters: torch.Tensor, like: torch.Tensor) -> torch.Tensor:
    """Releases differ in how many of a cell's pixels the detector's first layer takes as channels."""
    if len(filters) != len(like) or filters.numel() != like.numel():
        return filters
    return filters.permute(0, 2, 3, 1).reshape(like.permute(0, 2, 3, 1).shape).permute(0, 3, 1, 2)


def _weights_by_module(graph: onnx.GraphProto) -> dict[str, list[torch.Tensor]]:
    """The weight, bias and any statistics of each layer, in floats, by its name in torch."""
    arrays = {each.name: onnx.numpy_helper.to_array(each) for each in graph.initializer}
    weights = {}
    for node in graph.node:
        if node.op_type == "Identity" and node.input[0] in arrays:
            arrays[node.output[0]] = arrays[node.input[0]]
        elif node.op_type == "DequantizeLinear" and node.input[0] in arrays:
            steps, scale = (arrays[name] for name in node.input[:2])
            arrays[node.output[0]] = (steps.T * scale).T.astype(np.float32)
    for node in graph.node:
        if node.op_type in ("Conv", "Gemm", "BatchNormalization"):
            weights[_module_name(node.name)] = [torch.tensor(arrays[name]) for name in node.input[1:]]
        elif node.op_type == "MatMul" and node.input[1] in arrays:  # a Linear without bias
            weights[_module_name(node.name)] = [torch.tensor(arrays[node.input[1]].T)]
    return weights


def _module_name(node: str) -> str:
    """`/fine/fine.1/fine.1.1/branch/branch.0/Conv` is the module `fine.1.1.branch.0`."""
    scopes = node.split("/")[1:-1]
    return ".".join(
        scope
        for scope, inner in zip(scopes, [*scopes[1:], ""], strict=True)
        if not inner.startswith(f"{scope}.")
    )
