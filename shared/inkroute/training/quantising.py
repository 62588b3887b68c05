"""Rounding a trained network to eight bits: a quarter of the size, and two or three times the speed."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import onnx
from numpy.typing import NDArray
from onnxruntime import quantization

_FEWEST_OUTPUTS = 32
"""A narrower convolution gives the answers, which eight bits would make coarse."""


class _Batches(quantization.CalibrationDataReader):
    def __init__(self, batches: Iterable[NDArray[Any]]) -> None:
        self._inputs = ({"input": batch} for batch in batches)

    def get_next(self) -> dict[str, NDArray[Any]] | None:
        return next(self._inputs, None)


def quantise(path: Path, batches: Iterable[NDArray[Any]]) -> None:
    """Rewrite the network at `path`, with the ranges that its layers reach on these inputs."""
    network = onnx.load(path)
    # It advises a step that only simplifies graphs, which onnxruntime does again when it loads one.
    logging.disable(logging.WARNING)
    try:
        quantization.quantize_static(
            network,
            path,
            _Batches(batches),
            nodes_to_quantize=_trunk(network.graph),
            per_channel=True,
            # Seven-bit weights: without VNNI a processor sums in 16 bits, and eight would overflow.
            reduce_range=True,
            activation_type=quantization.QuantType.QUInt8,
            weight_type=quantization.QuantType.QInt8,
        )
    finally:
        logging.disable(logging.NOTSET)
    network = onnx.load(path)
    _feed_bytes_directly(network.graph)
    onnx.save(network, path)


def _feed_bytes_directly(graph: onnx.GraphProto) -> None:
    """Skip the round trip of the input's bytes through floats, which is a tenth of all the work."""
    first = next(node for node in graph.node if node.op_type == "QuantizeLinear")
    cast = next((node for node in graph.node if first.input[0] in node.output), None)
    scale, zero = (
        onnx.numpy_helper.to_array(next(each for each in graph.initializer if each.name == name))
        for name in first.input[1:]
    )
    if cast and cast.op_type == "Cast" and scale == 1 and zero == 0:
        next(node for node in graph.node if first.output[0] in node.input).input[0] = cast.input[0]
        graph.node.remove(first)
        graph.node.remove(cast)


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
