"""An optimiser that gets a small convolutional network further in few steps than AdamW does."""

from collections.abc import Iterable

import torch

_MOMENTUM = 0.9
_NARROWEST = 32


class Muon(torch.optim.AdamW):
    """Orthogonalised momentum (Jordan et al. 2024) for wide filters and matrices; AdamW for the rest.

    Updates are scaled to AdamW's usual size, so both share one rate. `torch.optim.Muon` takes
    only two-dimensional weights, and so no convolutions.
    """

    def __init__(self, weights: Iterable[torch.Tensor], rate: float, weight_decay: float) -> None:
        super().__init__(weights, rate, weight_decay=weight_decay, fused=True)

    @torch.no_grad()
    def step(self, closure: None = None) -> None:
        (group,) = self.param_groups
        for weight in group["params"]:
            if weight.grad is None or min(len(weight), weight[0].numel()) < _NARROWEST:
                continue
            # AdamW restores a checkpoint only if every state has a step.
            state = self.state[weight] = self.state[weight] or {
                "step": torch.zeros(()),
                "velocity": torch.zeros_like(weight),
            }
            state["velocity"].lerp_(weight.grad, 1 - _MOMENTUM)
            update = _orthogonalised(weight.grad.lerp(state["velocity"], _MOMENTUM).flatten(1))
            weight.mul_(1 - group["lr"] * group["weight_decay"])
            weight.sub_(update.reshape(weight.shape), alpha=group["lr"] * 0.2 * max(update.shape) ** 0.5)
            weight.grad = None
        super().step()


def _orthogonalised(matrix: torch.Tensor) -> torch.Tensor:
    """The same singular vectors with singular values near 1, by Newton-Schulz iteration."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-12)
    matrix = matrix.bfloat16() if torch.cpu._is_avx512_bf16_supported() else matrix
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = torch.addmm(
            matrix, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), matrix, beta=3.4445
        )
    return matrix.float()
