"""Descriptors as bytes, for the catalog and the object store."""

import json
import zlib

import numpy as np
from numpy.typing import NDArray

from inkroute.values import Descriptor

_WORTHWHILE = 0.6
_COARSE_STEP = 20
"""Of 127. On `train`, rounding to it costs a ranking by sketches at most 0.002 of its MAP."""


def pack(descriptor: Descriptor, read_often: bool = False) -> bytes:
    """One line of JSON that lists the arrays, then their bytes, all in a zlib stream.

    Inflating is most of the cost of reading, so one that is `read_often` is deflated only if that pays well.
    """
    arrays = [("", descriptor.vectors), *descriptor.detail.items()]
    head = {
        "model": descriptor.model,
        "arrays": [(name, each.dtype.str, each.shape) for name, each in arrays],
    }
    parts = [
        json.dumps(head, separators=(",", ":")).encode() + b"\n",
        *(each.tobytes() for _, each in arrays),
    ]
    # Runs of blank paper are all that repeats, and looking for nothing else is twice as fast.
    deflater = zlib.compressobj(1, strategy=zlib.Z_RLE)
    # A block for each array, as their bytes have different frequencies.
    deflated = b"".join(deflater.compress(part) + deflater.flush(zlib.Z_BLOCK) for part in parts)
    plain, deflated = b"".join(parts), deflated + deflater.flush()
    return zlib.compress(plain, 0) if read_often and len(deflated) > _WORTHWHILE * len(plain) else deflated


def coarsened(cells: NDArray[np.uint8], trailing: int) -> NDArray[np.uint8]:
    """A copy of rows of signed bytes with fewer levels. The last `trailing` of each row are no features."""
    rounded = cells.copy()
    features = rounded[..., :-trailing].view(np.int8)
    features[:] = np.clip(np.round(features / _COARSE_STEP) * _COARSE_STEP, -127, 127)
    return rounded


def unpack(data: bytes) -> Descriptor:
    data = zlib.decompress(data)
    offset = data.index(b"\n") + 1
    head, arrays = json.loads(data[:offset]), {}
    for name, dtype, shape in head["arrays"]:
        arrays[name] = np.frombuffer(data, dtype, int(np.prod(shape)), offset).reshape(shape).copy()
        offset += arrays[name].nbytes
    return Descriptor(head["model"], arrays.pop("").astype(np.float32, copy=False), arrays)
