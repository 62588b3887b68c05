import numpy as np
import pytest

from inkroute.detection.learned.view import as_batch, shrunk
from inkroute.models import Models, Network
from inkroute.samples.letters import Letter, design_sender, write_letter
from inkroute.training.job import Job
from tests import needs


@pytest.fixture
def torch():
    module = needs.module("torch")
    module.manual_seed(0)
    return module


@pytest.fixture
def networks(torch):
    return needs.module("inkroute.training.networks")


@pytest.fixture
def detector(torch):
    return needs.module("inkroute.training.detection.detector.network").MarkNetwork()


def test_a_fit_resumes_only_with_the_same_network_and_seed(tmp_path, torch, networks):
    def resumes(width, seed=0):
        network, lines = torch.nn.Linear(width, 1), []
        job = Job(tmp_path, tmp_path, seed, report=lines.append)
        networks.fit(
            job, "line", network, lambda _: network(torch.ones(width)).float().sum(), steps=2, rate=0.1
        )
        return "resuming" in lines[0]

    assert [resumes(3), resumes(3), resumes(4), resumes(4, seed=1)] == [False, True, False, False]


def test_a_quantised_network_is_much_smaller_and_answers_much_the_same(tmp_path, torch, networks, detector):
    batch, path = np.random.default_rng(0).integers(0, 256, (1, 64, 64, 3), np.uint8), tmp_path / "n.onnx"
    networks.export(detector, torch.from_numpy(batch), path, {})
    size, (_, _, exact) = path.stat().st_size, Network(path)(batch)
    networks.quantise(path, [batch])
    assert path.stat().st_size < size / 3
    assert Network(path)(batch)[2] == pytest.approx(exact, abs=0.1 * float(abs(exact).max()))


def test_a_streamlined_network_gives_the_very_same_answers(tmp_path, monkeypatch, torch, networks):
    network = needs.module("inkroute.training.text.line_finder").LineNetwork()
    pixels = np.random.default_rng(0).integers(256, size=(1, 64, 96), dtype=np.uint8)

    def answers(path):
        networks.export(network, torch.zeros(1, 32, 32, dtype=torch.uint8), path, {1: "height", 2: "width"})
        networks.quantise(path, [pixels], heads={"head": (-8, 8)})
        steps = {node.op_type for node in needs.module("onnx").load(path).graph.node}
        return Network(path)(pixels)[0], "Resize" in steps

    quick, quick_resizes = answers(tmp_path / "quick.onnx")
    monkeypatch.setattr(networks.exporting, "streamline", lambda graph: None)
    plain, plain_resizes = answers(tmp_path / "plain.onnx")
    assert (quick_resizes, plain_resizes) == (False, True)
    assert plain.std() > 0
    assert np.array_equal(quick, plain)


def test_the_shipped_weights_loaded_into_torch_answer_as_the_shipped_file_does(torch, networks, detector):
    rng = np.random.default_rng(0)
    page = write_letter(design_sender(rng, "Harwick Mills", "Nora Pellham"), Letter("Lease", ()), rng)[0]
    batch = as_batch(shrunk(page))
    networks.load_weights(detector, Models().path("detector.onnx"), lambda: detector(torch.from_numpy(batch)))
    shipped = torch.from_numpy(Models().network("detector.onnx")(batch)[0]).sigmoid()
    assert shipped.max() > 0.5
    for mode in (detector.eval, detector.train):
        assert (mode()(torch.from_numpy(batch))[0].sigmoid() - shipped).abs().max() < 0.1
