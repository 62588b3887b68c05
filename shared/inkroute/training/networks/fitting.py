"""The optimisation loop and the ONNX export that the networks share."""

import math
import time
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import torch

from inkroute.training.job import Job

_REPORT_EVERY = 100


def fit(
    job: Job,
    name: str,
    network: torch.nn.Module,
    batch_loss: Callable[[np.random.Generator], torch.Tensor],
    steps: int,
    rate: float,
    decay: float = 0.02,
    optimiser: Callable[..., torch.optim.Optimizer] = torch.optim.AdamW,
) -> None:
    """Descend with warm-up and cosine decay, in bfloat16 where the processor has it.

    Each step has a generator of its own, so a run that resumes from `<name>.checkpoint`
    draws the examples that an unbroken run would.
    """
    network.to(memory_format=torch.channels_last).train()
    weights = [weight for weight in network.parameters() if weight.requires_grad]
    descent = optimiser(weights, rate, weight_decay=decay)
    checkpoint, done = job.out / f"{name}.checkpoint", 0
    saved = torch.load(checkpoint, weights_only=True) if checkpoint.exists() else None
    # One from another effort, or from another release's network, is passed over.
    if saved and saved["steps"] == steps and _shapes(saved["network"]) == _shapes(network.state_dict()):
        network.load_state_dict(saved["network"])
        descent.load_state_dict(saved["optimiser"])
        done = saved["done"]
        job.report(f"{name}: resuming after step {done}")
    losses, started = [], time.monotonic()
    for step in range(done + 1, steps + 1):
        warmth = min(step / max(0.04 * steps, 1), 1)
        for group in descent.param_groups:
            group["lr"] = rate * warmth * (0.505 + 0.495 * math.cos(math.pi * step / steps))
        with torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported()):
            loss = batch_loss(np.random.default_rng([job.seed, step]))
        descent.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(weights, 5.0)
        descent.step()
        losses.append(loss.item())
        if step % _REPORT_EVERY == 0 or step == steps:
            state = {"network": network.state_dict(), "optimiser": descent.state_dict()}
            torch.save({**state, "steps": steps, "done": step}, partial := checkpoint.with_suffix(".partial"))
            partial.replace(checkpoint)
            job.report(
                f"{name}: step {step}/{steps}, loss {np.mean(losses):.4f}, {time.monotonic() - started:.0f} s"
            )
            losses.clear()
    network.eval()


def _shapes(weights: Mapping[str, torch.Tensor]) -> dict[str, torch.Size]:
    return {name: weight.shape for name, weight in weights.items()}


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
