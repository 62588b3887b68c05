"""The codebook of signatures' background blobs (Chandra, section 3.2.2)."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from inkroute.errors import InputError
from inkroute.recognition.paper.blobs import background_blobs
from inkroute.recognition.paper.figure import signature_figure
from inkroute.recognition.paper.signatures import MODEL_FILE
from inkroute.training.datasets import read_grey, signature_files
from inkroute.training.job import Job
from inkroute.training.sampling import sample
from inkroute.values import Floats

_WORDS = 30
_SIGNATURES = 400
_MOST_BLOBS = 6000
"""Hierarchical clustering holds the distance of every pair."""


def median_codebook(features: Floats, words: int) -> Floats:
    """The medians (at most `words`, dimensions) of hierarchical clusters; the linkage is Ward's."""
    clusters = fcluster(linkage(features, "ward"), words, "maxclust")
    return np.array([np.median(features[clusters == each], axis=0) for each in np.unique(clusters)])


def train(job: Job) -> None:
    rng = np.random.default_rng(job.seed)
    files = sample(rng, signature_files(job.data), job.scaled(_SIGNATURES, least=12))
    moments = [blob for file in files for blob in background_blobs(signature_figure(read_grey(file))).moments]
    if len(moments) < _WORDS:
        raise InputError("no_signatures", f"{job.data}/signatures/train holds too few signatures. Add more.")
    features = rng.permutation(np.array(moments))[:_MOST_BLOBS]
    job.report(f"blobs: clustering {len(features)} loops and reservoirs")
    np.savez_compressed(job.out / MODEL_FILE, codebook=median_codebook(features, _WORDS))
