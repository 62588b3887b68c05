"""The codebook of signatures' background blobs (Chandra, section 3.2.2)."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from inkroute.common.imaging import to_grey
from inkroute.errors import InputError
from inkroute.pages import read_pages
from inkroute.recognition.paper.blobs import background_blobs
from inkroute.recognition.paper.figure import signature_figure
from inkroute.recognition.paper.signatures import MODEL_FILE
from inkroute.training.job import Job
from inkroute.values import Floats

_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_WORDS = 30
_SIGNATURES = 400
_MOST_BLOBS = 6000
"""Hierarchical clustering holds the distance of every pair."""


def median_codebook(features: Floats, words: int) -> Floats:
    """The medians (at most `words`, dimensions) of hierarchical clusters; the linkage is Ward's."""
    clusters = fcluster(linkage(features, "ward"), words, "maxclust")
    return np.array([np.median(features[clusters == each], axis=0) for each in np.unique(clusters)])


def train(job: Job) -> None:
    rng, folder = np.random.default_rng(job.seed), job.data / "signatures" / "train"
    files = sorted(path for path in folder.glob("*/[!.]*") if path.suffix.lower() in _PICTURES)
    moments = []
    for index in rng.permutation(len(files))[: job.scaled(_SIGNATURES, least=12)]:
        crop = to_grey(next(read_pages(files[index])).pixels)
        moments += list(background_blobs(signature_figure(crop)).moments)
    if len(moments) < _WORDS:
        raise InputError(
            "no_signatures",
            f"{folder} holds too few signatures to learn from. Put them at <writer>/*.png there, "
            "as docs/training.md describes.",
        )
    features = rng.permutation(np.array(moments))[:_MOST_BLOBS]
    job.report(f"blobs: clustering {len(features)} loops and reservoirs")
    np.savez_compressed(job.out / MODEL_FILE, codebook=median_codebook(features, _WORDS))
