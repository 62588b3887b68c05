"""The optimisation loop that the networks share."""

import math
import time
from collections.abc import Callable, Mapping

import numpy as np
import torch

from inkroute.training.job import Job
from inkroute.training.networks.muon import Muon

_REPORT_EVERY = 100


def fit(
    job: Job,
    name: str,
    network: torch.nn.Module,
    batch_loss: Callable[[np.random.Generator], torch.Tensor],
    steps: int,
    rate: float,
    decay: float = 0.02,
    optimiser: Callable[..., torch.optim.Optimizer] = Muon,
) -> None:
    """Descend with warm-up and cosine decay.

    Each step has a generator of its own, so a run that resumes from `<name>.checkpoint`
    draws the examples that an unbroken run would.
    """
    network.to(memory_format=torch.channels_last).train()
    weights = [weight for weight in network.parameters() if weight.requires_grad]
    descent = optimiser(weights, rate, weight_decay=decay)
    checkpoint, done, run = job.out / f"{name}.checkpoint", 0, (job.seed, steps, rate)
    saved = torch.load(checkpoint, weights_only=True) if checkpoint.exists() else None
    # One from another seed or effort, or from another release's network, is passed over.
    if saved and saved.get("run") == run and _shapes(saved["network"]) == _shapes(network.state_dict()):
        network.load_state_dict(saved["network"])
        descent.load_state_dict(saved["optimiser"])
        done = saved["done"]
        job.report(f"{name}: resuming after step {done}")
    losses, started = [], time.monotonic()
    for step in range(done + 1, steps + 1):
        warmth = min(step / max(0.04 * steps, 1), 1)
        for group in descent.param_groups:
            group["lr"] = rate * warmth * (0.505 + 0.495 * math.cos(math.pi * step / steps))
        with mixed_precision():
            loss = batch_loss(np.random.default_rng([job.seed, step]))
        descent.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(weights, 5.0)
        descent.step()
        losses.append(loss.item())
        if step % _REPORT_EVERY == 0 or step == steps:
            state = {"network": network.state_dict(), "optimiser": descent.state_dict()}
            torch.save({**state, "run": run, "done": step}, partial := checkpoint.with_suffix(".partial"))
            partial.replace(checkpoint)
            job.report(
                f"{name}: step {step}/{steps}, loss {np.mean(losses):.4f}, {time.monotonic() - started:.0f} s"
            )
            losses.clear()
    network.eval()


def mixed_precision() -> torch.autocast:
    """bfloat16, where the processor has it."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported())


def _shapes(weights: Mapping[str, torch.Tensor]) -> dict[str, torch.Size]:
    return {name: weight.shape for name, weight in weights.items()}
