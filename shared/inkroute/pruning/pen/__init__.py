"""Signature pruning: which enrolled writers a signature from a signing pad may belong to."""

from inkroute.pruning.pen.elastic import ElasticPruner
from inkroute.pruning.pen.parsing import parse_trace
from inkroute.pruning.pen.quantiles import QuantilePruner
from inkroute.pruning.pen.trace import Trace

__all__ = ["ElasticPruner", "QuantilePruner", "Trace", "parse_trace"]
