"""Makes `ocr_strong.onnx` from PP-OCRv6's small recogniser (PaddlePaddle, Apache-2.0).

Its last layer is cut down to the letters that mail needs, and fine-tuned on worn words, since that is
what the quick reader hands it. The layers below and the weights of the Chinese characters are kept.
"""

import tempfile
import unicodedata
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import helper, numpy_helper
from torch.nn import functional

from inkroute.models import Network
from inkroute.text.ocr.ppocr import ALPHABET_FILE, FIRST_IDEOGRAPH, NETWORK_FILE, SQUEEZE, network_input
from inkroute.text.ocr.strips import LINE_HEIGHT
from inkroute.training.job import Job
from inkroute.training.networks import fit
from inkroute.training.text import teachers
from inkroute.training.text.batches import Examples
from inkroute.training.text.real_lines import real_lines
from inkroute.training.text.wording import generated_texts

_LINES, _LONGEST = 12_000, 16
_STEPS, _BATCH, _RATE = 600, 32, 4e-4
_SIGNS = "€™\u3001\u3002\u300a\u300b\uff08\uff09\uff0c\uff1a\uff1b"

_Example = tuple[torch.Tensor, list[int]]
"""What the last layer is given at each step of a line, and the line's classes."""


class _LastLayer(torch.nn.Module):
    """The last row of its weights is the bias."""

    def __init__(self, weights: np.ndarray, alphabet: list[str]) -> None:
        super().__init__()
        self.start = torch.from_numpy(weights)
        self.free = torch.tensor([letter < FIRST_IDEOGRAPH for letter in alphabet])
        self.change = torch.nn.Parameter(torch.zeros_like(self.start))

    def weights(self) -> torch.Tensor:
        return self.start + self.change * self.free

    def loss(self, examples: list[_Example]) -> torch.Tensor:
        features = torch.nn.utils.rnn.pad_sequence([steps for steps, _ in examples])
        with torch.autocast("cpu", enabled=False):
            odds = (functional.pad(features, (0, 1), value=1) @ self.weights()).log_softmax(2)
        targets = torch.tensor([number for _, label in examples for number in label], dtype=torch.long)
        steps, letters = zip(*((len(steps), len(label)) for steps, label in examples), strict=True)
        return functional.ctc_loss(odds, targets, steps, letters, zero_infinity=True)


def train(job: Job) -> None:
    model, whole = onnx.load(teachers.folder("small") / "rec.onnx"), teachers.recogniser("small").alphabet
    common = set(teachers.recogniser("tiny").alphabet)
    kept = [number for number, letter in enumerate(whole) if _is_needed(letter, common)]
    alphabet = [whole[number] for number in kept]
    product = [node for node in model.graph.node if node.op_type == "MatMul"][-1]
    weights, bias = sorted(
        (each for each in model.graph.initializer if each.dims[-1:] == [len(whole)]),
        key=lambda e: -len(e.dims),
    )
    layer = _LastLayer(
        np.vstack([numpy_helper.to_array(each)[..., kept] for each in (weights, bias)]), alphabet
    )
    examples = _examples(job, _below(model, product.input[0]), alphabet)
    held_out, taught = examples[::10], [each for number, each in enumerate(examples) if number % 10]
    before = layer.loss(held_out[:300]).item()

    def batch_loss(rng: np.random.Generator) -> torch.Tensor:
        return layer.loss([taught[number] for number in rng.integers(len(taught), size=_BATCH)])

    fit(job, "ocr_strong", layer, batch_loss, job.scaled(_STEPS), _RATE, optimiser=torch.optim.AdamW)
    job.report(f"ocr_strong: held-out loss from {before:.3f} to {layer.loss(held_out[:300]).item():.3f}")
    tuned = layer.weights().detach().numpy()
    weights.CopyFrom(numpy_helper.from_array(tuned[:-1], weights.name))
    bias.CopyFrom(numpy_helper.from_array(tuned[-1], bias.name))
    model.graph.output[0].type.tensor_type.shape.dim[-1].dim_value = len(alphabet)
    del model.graph.value_info[:]
    _store_in_half(model.graph)
    onnx.save(model, job.out / NETWORK_FILE)
    np.savez_compressed(job.out / ALPHABET_FILE, letters=np.array(alphabet[1:-1]))


def _is_needed(letter: str, common: set[str]) -> bool:
    """Latin letters and signs, the common Chinese characters, and kana."""
    if letter < "\u0250" or letter in _SIGNS:
        return True
    name = unicodedata.name(letter[0], "")
    return name.startswith(("HIRAGANA", "KATAKANA")) or (name.startswith("CJK UNIFIED") and letter in common)


def _below(model: onnx.ModelProto, output: str) -> Network:
    """The network as far as this output."""
    with tempfile.TemporaryDirectory() as folder:
        lower = onnx.ModelProto()
        lower.CopyFrom(model)
        lower.graph.output[0].CopyFrom(helper.make_empty_tensor_value_info(output))
        onnx.save(lower, path := Path(folder) / "lower.onnx")
        return Network(path)


def _examples(job: Job, lower: Network, alphabet: list[str]) -> list[_Example]:
    rng, classes = np.random.default_rng(job.seed), {letter: n for n, letter in enumerate(alphabet)}
    real, count = real_lines(job), job.scaled(_LINES, 20)
    lines = Examples(real.taught or real.held_out, generated_texts(2 * count, rng))
    examples: list[_Example] = []
    while len(examples) < count:
        strip, text = lines.strip(rng)
        text = unicodedata.normalize("NFC", text)
        if 0 < len(text) <= _LONGEST and classes.keys() >= set(text):
            width = max(round(strip.shape[1] * LINE_HEIGHT / len(strip) * SQUEEZE), 17 * len(text))
            features = lower(network_input(strip, width))[0][0]
            examples.append((torch.from_numpy(features), [classes[letter] for letter in text]))
    return examples


def _store_in_half(graph: onnx.GraphProto) -> None:
    """Half the file. onnxruntime widens the weights again when it loads them."""
    for each in graph.initializer:
        if each.data_type == onnx.TensorProto.FLOAT and len(each.dims) > 1:
            name, half = each.name, f"{each.name}_half"
            each.CopyFrom(numpy_helper.from_array(numpy_helper.to_array(each).astype(np.float16), half))
            graph.node.insert(0, helper.make_node("Cast", [half], [name], to=onnx.TensorProto.FLOAT))
