"""What the networks share: layers, the optimisation loop, and the way to ONNX and back."""

from inkroute.training.networks.exporting import export, quantise
from inkroute.training.networks.fitting import fit, mixed_precision
from inkroute.training.networks.warm_start import load_weights

__all__ = ["export", "fit", "load_weights", "mixed_precision", "quantise"]
