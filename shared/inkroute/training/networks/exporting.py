"""Writing a network as ONNX, and rounding it to eight bits: a quarter of the size, and twice the speed."""

import logging
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from numpy.typing import NDArray
from onnxruntime import quantization

from inkroute.training.networks.streamlining import streamline

_FEWEST_OUTPUTS = 32
"""A narrower convolution gives the answers, which eight bits over their whole range would make coarse."""


class _Batches(quantization.CalibrationDataReader):
    def __init__(self, batches: Iterable[NDArray[Any]]) -> None:
        self._inputs = ({"input": batch} for batch in batches)

    def get_next(self) -> dict[str, NDArray[Any]] | None:
        return next(self._inputs, None)


def quantise(
    path: Path, batches: Iterable[NDArray[Any]], heads: Mapping[str, tuple[float, float]] | None = None
) -> None:
    """Rewrite the network at `path`, with the ranges that its layers reach on these inputs.

    `heads` are narrow convolutions to round too, by name, each with the range of answers that matters.
    """
    network = onnx.load(path)
    named = {node.name: node for node in network.graph.node}
    ranges = {
        named[f"/{name}/Conv"].output[0]: [{"rmin": np.float32(low), "rmax": np.float32(high)}]
        for name, (low, high) in (heads or {}).items()
    }
    # It advises a step that only simplifies graphs, which onnxruntime does again when it loads one.
    logging.disable(logging.WARNING)
    try:
        quantization.quantize_static(
            network,
            path,
            _Batches(batches),
            nodes_to_quantize=_trunk(network.graph) + [f"/{name}/Conv" for name in heads or ()],
            per_channel=True,
            # Seven-bit weights: without VNNI a processor sums in 16 bits, and eight would overflow.
            reduce_range=True,
            activation_type=quantization.QuantType.QUInt8,
            weight_type=quantization.QuantType.QInt8,
            extra_options={"TensorQuantOverrides": ranges},
        )
    finally:
        logging.disable(logging.NOTSET)
    network = onnx.load(path)
    streamline(network.graph)
    onnx.save(network, path)


def _trunk(graph: onnx.GraphProto) -> list[str]:
    """The wide convolutions, and the sums and enlargements between them."""
    outputs = {each.name: each.dims[0] for each in graph.initializer if each.dims}
    names, made = [], set()
    for node in graph.node:
        wide = node.op_type == "Conv" and outputs[node.input[1]] >= _FEWEST_OUTPUTS
        if wide or (node.op_type in ("Relu", "Add", "Resize", "Slice") and node.input[0] in made):
            names.append(node.name)
            made.update(node.output)
    return names


def export(network: torch.nn.Module, example: torch.Tensor, path: Path, free_axes: Mapping[int, str]) -> None:
    """Write `network` as ONNX; the input may have any size along `free_axes`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        # The tracing exporter writes no source paths into the file.
        torch.onnx.export(
            network.eval(),
            (example,),
            path,
            input_names=["input"],
            dynamic_axes={"input": dict(free_axes)},
            opset_version=17,
            dynamo=False,
        )
