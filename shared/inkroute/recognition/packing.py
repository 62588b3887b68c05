"""Descriptors as bytes, for the catalog and the object store."""

import json

import numpy as np

from inkroute.values import Descriptor


def pack(descriptor: Descriptor) -> bytes:
    """One line of JSON that lists the arrays, then their bytes."""
    arrays = [("", descriptor.vectors), *descriptor.detail.items()]
    head = {
        "model": descriptor.model,
        "arrays": [(name, each.dtype.str, each.shape) for name, each in arrays],
    }
    return b"".join([json.dumps(head).encode(), b"\n", *(each.tobytes() for _, each in arrays)])


def unpack(data: bytes) -> Descriptor:
    offset = data.index(b"\n") + 1
    head, arrays = json.loads(data[:offset]), {}
    for name, dtype, shape in head["arrays"]:
        arrays[name] = np.frombuffer(data, dtype, int(np.prod(shape)), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return Descriptor(head["model"], arrays.pop(""), arrays)
