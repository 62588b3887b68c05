"""Recognition as in Chandra, "Administrative Document Processing" (2016), section 3.2."""

from inkroute.interfaces import Recogniser
from inkroute.models import Models
from inkroute.names import Kind
from inkroute.recognition.paper.emblems import EmblemRecogniser
from inkroute.recognition.paper.signatures import SignatureRecogniser


def paper_recogniser(kind: Kind, models: Models) -> Recogniser:
    return SignatureRecogniser(models) if kind == "signature" else EmblemRecogniser()
