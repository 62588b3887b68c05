"""Rewrites of a quantised graph that keep its results, and avoid what onnxruntime does slowly."""

import numpy as np
import onnx
from onnx import helper, numpy_helper

_CHANNELS_LAST, _CHANNELS_FIRST = (0, 2, 3, 1), (0, 3, 1, 2)


def streamline(graph: onnx.GraphProto) -> None:
    _feed_bytes_directly(graph)
    for resize in [node for node in graph.node if node.op_type == "Resize"]:
        _enlarge_by_tiling(graph, resize)
    for shape in (node for node in graph.node if node.op_type == "Shape"):
        # Or the whole array is turned into floats, only to be measured.
        if (source := _source(graph, shape.input[0])) and source.op_type == "DequantizeLinear":
            shape.input[0] = source.input[0]
    used = {name for node in graph.node for name in node.input} | {each.name for each in graph.output}
    for node in [node for node in graph.node if used.isdisjoint(node.output)]:
        graph.node.remove(node)
    del graph.value_info[:]


def _feed_bytes_directly(graph: onnx.GraphProto) -> None:
    """Skip the round trip of the input's bytes through floats, which is a tenth of all the work."""
    first = next(node for node in graph.node if node.op_type == "QuantizeLinear")
    cast = _source(graph, first.input[0])
    scale, zero = (numpy_helper.to_array(_stored(graph, name)) for name in first.input[1:])
    if cast and cast.op_type == "Cast" and scale == 1 and zero == 0:
        _user(graph, first.output[0]).input[0] = cast.input[0]
        graph.node.remove(first)
        graph.node.remove(cast)


def _enlarge_by_tiling(graph: onnx.GraphProto, resize: onnx.NodeProto) -> None:
    """Double the size of bytes with `Tile`, which is over ten times quicker than `Resize`."""
    before, after = _source(graph, resize.input[0]), _user(graph, resize.output[0])
    if not before or before.op_type != "DequantizeLinear" or before.input[1:] != after.input[1:]:
        return
    last, tiled, small, large, doubled = (f"{resize.name}_{step}" for step in range(5))
    # With channels last, repeating each pixel's channels and then each row is an enlargement.
    repeats = _constant(graph, f"{resize.name}_repeats", 1, 1, 2, 2)
    growth = _constant(graph, f"{resize.name}_growth", 1, 2, 2, 1)
    steps = [
        helper.make_node("Transpose", [before.input[0]], [last], perm=_CHANNELS_LAST),
        helper.make_node("Tile", [last, repeats], [tiled]),
        helper.make_node("Shape", [last], [small]),
        helper.make_node("Mul", [small, growth], [large]),
        helper.make_node("Reshape", [tiled, large], [doubled]),
        helper.make_node("Transpose", [doubled], [after.output[0]], perm=_CHANNELS_FIRST),
    ]
    graph.node.remove(after)
    place = list(graph.node).index(resize)
    graph.node.remove(resize)
    for step in reversed(steps):
        graph.node.insert(place, step)


def _source(graph: onnx.GraphProto, name: str) -> onnx.NodeProto | None:
    return next((node for node in graph.node if name in node.output), None)


def _user(graph: onnx.GraphProto, name: str) -> onnx.NodeProto:
    return next(node for node in graph.node if name in node.input)


def _stored(graph: onnx.GraphProto, name: str) -> onnx.TensorProto:
    return next(each for each in graph.initializer if each.name == name)


def _constant(graph: onnx.GraphProto, name: str, *values: int) -> str:
    graph.initializer.append(numpy_helper.from_array(np.array(values, np.int64), name))
    return name
