import numpy as np

from inkroute.models import Network
from tests import needs


def test_a_streamlined_network_gives_the_very_same_answers(tmp_path, monkeypatch):
    torch, onnx = needs.module("torch"), needs.module("onnx")
    from inkroute.training.networks import exporting
    from inkroute.training.networks.fitting import export
    from inkroute.training.text.line_finder import LineNetwork

    torch.manual_seed(0)
    network, pixels = LineNetwork(), np.random.default_rng(0).integers(256, size=(1, 64, 96), dtype=np.uint8)

    def answers(name):
        export(network, torch.zeros(1, 32, 32, dtype=torch.uint8), tmp_path / name, {1: "height", 2: "width"})
        exporting.quantise(tmp_path / name, [pixels], heads={"head": (-8, 8)})
        steps = {node.op_type for node in onnx.load(tmp_path / name).graph.node}
        return Network(tmp_path / name)(pixels)[0], "Resize" in steps

    quick, quick_resizes = answers("quick.onnx")
    monkeypatch.setattr(exporting, "streamline", lambda graph: None)
    plain, plain_resizes = answers("plain.onnx")
    assert (quick_resizes, plain_resizes) == (False, True)
    assert plain.std() > 0
    assert np.array_equal(quick, plain)
