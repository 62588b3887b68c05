"""What the networks share: layers, the optimisation loop, and the way to ONNX and back."""
