"""The trained models: ONNX graphs and plain arrays, never pickles."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from inkroute.errors import SetupError

SHIPPED = Path(__file__).parent


class Network:
    """An ONNX graph with one input, run on one thread so that workers scale by process."""

    def __init__(self, path: Path) -> None:
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        import onnxruntime

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        # The arena keeps the peak of the largest input for the life of the process.
        options.enable_cpu_mem_arena = False
        try:
            self._session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
        except Exception as error:  # onnxruntime's errors have no common base
            raise _damaged(path, error) from error
        given = self._session.get_inputs()[0]
        self._input, self.input_shape = given.name, given.shape

    def __call__(self, batch: NDArray[Any]) -> list[NDArray[Any]]:
        return self._session.run(None, {self._input: batch})


@dataclass(frozen=True, eq=False)
class Packed:
    """A dataclass of arrays, which shares a file with others under a `prefix`."""

    @classmethod
    def unpack(cls, arrays: Mapping[str, NDArray[Any]], prefix: str) -> Self:
        return cls(*(arrays[f"{prefix}_{field.name}"] for field in fields(cls)))

    def pack(self, prefix: str) -> dict[str, NDArray[Any]]:
        return {f"{prefix}_{field.name}": getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True)
class Models:
    """The files in `folder`, and the shipped ones for any that it lacks."""

    folder: Path | None = None

    def path(self, file: str) -> Path:
        if self.folder and not self.folder.is_dir():
            raise SetupError(
                "models_missing",
                f"The models folder {self.folder} does not exist. "
                "Point INKROUTE_MODELS at the output of `inkroute train`, or unset it.",
            )
        for folder in filter(None, (self.folder, SHIPPED)):
            if (folder / file).is_file():
                return folder / file
        raise SetupError(
            "models_missing", f"The model {file} is missing. Reinstall Inkroute, or run `inkroute train`."
        )

    def network(self, file: str) -> Network:
        return Network(self.path(file))

    def arrays(self, file: str) -> dict[str, NDArray[Any]]:
        path = self.path(file)
        try:
            with np.load(path, allow_pickle=False) as archive:
                return dict(archive)
        except Exception as error:  # numpy passes on whatever zip, zlib or its own parser raises
            raise _damaged(path, error) from error

    def fingerprint(self, *files: str) -> str:
        """A short id of these files' contents; of every model when none is named."""
        names = files or sorted(path.name for path in SHIPPED.iterdir() if path.suffix in (".onnx", ".npz"))
        digest = hashlib.sha256()
        for name in names:
            digest.update(self.path(name).read_bytes())
        return digest.hexdigest()[:12]


def outdated(name: str) -> SetupError:
    return SetupError(
        "models_outdated",
        f"The {name} model in INKROUTE_MODELS is of an earlier release. Run `inkroute train {name}` "
        "into that folder, or remove the model to use the shipped one.",
    )


def _damaged(path: Path, error: Exception) -> SetupError:
    return SetupError(
        "models_damaged", f"The model {path} cannot be loaded ({error}). Copy it again, or train it again."
    )
