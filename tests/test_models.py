import numpy as np
import pytest

from inkroute.detection.learned import LearnedDetector
from inkroute.errors import SetupError
from inkroute.models import Models
from inkroute.recognition.imprints.recogniser import SealRecogniser
from inkroute.recognition.imprints.verifier import Verifier
from inkroute.splitting.cutter import Cutter
from inkroute.strokes.learned import LearnedSeparator
from tests import needs


@pytest.mark.parametrize(
    ("file", "changed", "load", "command"),
    [
        ("detector.npz", {"weights": np.zeros((3, 6))}, LearnedDetector, "detector_calibration"),
        ("separator.npz", None, LearnedSeparator, "separator_crf"),
        (
            "verifier.npz",
            {"seal_thresholds": np.zeros(3)},
            lambda own: Verifier.load(own, "seal"),
            "verifier",
        ),
        ("cutter.npz", {"thresholds": np.zeros(5)}, Cutter, "cutter"),
    ],
)
def test_weights_of_an_earlier_release_are_refused_with_the_remedy(tmp_path, file, changed, load, command):
    np.savez(tmp_path / file, **(Models().arrays(file) | changed if changed else {"weight": 2.0}))
    with pytest.raises(SetupError, match=f"`inkroute train {command}`"):
        load(Models(tmp_path))


def test_so_is_a_network_that_gives_no_cells(tmp_path):
    onnx = needs.module("onnx")
    network = onnx.parser.parse_model("""
        <ir_version: 8, opset_import: ["" : 17]>
        imprints (float[views, 1, 8, 8] input) => (float[views, 64] vectors) { vectors = Flatten(input) }""")
    onnx.save(network, tmp_path / "imprints.onnx")
    with pytest.raises(SetupError, match="`inkroute train imprints`"):
        SealRecogniser(Models(tmp_path)).describe(np.eye(40, dtype=np.uint8) * 255)
