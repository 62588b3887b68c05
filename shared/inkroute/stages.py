"""The stages, each declared once. Queues, tasks, workers, `up` and the help are derived from this table.

It imports nothing heavy, so that `inkroute --help` can use it.
"""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final

from inkroute.names import KINDS, Kind


@dataclass(frozen=True)
class Stage:
    """One stage, which is also a worker and a pair of queues of the same name.

    Attributes:
        port: Where its worker serves metrics.
        function: `module:name`. A page stage is called with a `Context` and a `PageState`.
        models: The parts of `Method` that its worker loads at start.
        successors: The page stages that follow it. When none is left, a document goes on to text and routing.
        kinds: If given, it is passed over on pages that have no unsettled mark of these kinds.
        per_page: If false, the function takes `Services` and a `Step`, and returns a `Record`.
        background: It runs after routing, and no document waits for it or fails by it.
    """

    name: str
    summary: str
    port: int
    function: str
    models: tuple[str, ...] = ()
    successors: tuple[str, ...] = ()
    kinds: tuple[Kind, ...] = ()
    per_page: bool = True
    background: bool = False

    def load_function(self) -> Callable[..., Any]:
        return pkgutil.resolve_name(self.function)


_TABLE = (
    Stage(
        "detection",
        "Finds the marks on each page",
        port=9401,
        function="inkroute.pipeline.pages:detect_marks",
        models=("detector",),
        successors=("strokes",),
    ),
    Stage(
        "strokes",
        "Lifts signatures off the print",
        port=9402,
        function="inkroute.pipeline.pages:lift_signatures",
        models=("separator",),
        successors=("pruning",),
        kinds=("signature",),
    ),
    Stage(
        "pruning",
        "Describes marks and shortlists the gallery",
        port=9403,
        function="inkroute.pipeline.pages:shortlist_samples",
        models=KINDS,
        successors=KINDS,
        kinds=KINDS,
    ),
    Stage(
        "logo",
        "Recognises logos",
        port=9404,
        function="inkroute.pipeline.pages:recognise_logos",
        models=("logo",),
        kinds=("logo",),
    ),
    Stage(
        "seal",
        "Recognises seals",
        port=9405,
        function="inkroute.pipeline.pages:recognise_seals",
        models=("seal",),
        kinds=("seal",),
    ),
    Stage(
        "signature",
        "Recognises signatures",
        port=9406,
        function="inkroute.pipeline.pages:recognise_signatures",
        models=("signature",),
        kinds=("signature",),
    ),
    Stage(
        "text",
        "Reads the pages that routing needs",
        port=9411,
        function="inkroute.pipeline.pages:read_text",
        models=("reader",),
    ),
    Stage(
        "routing",
        "Cuts stacks, finds the sender and applies the rules",
        port=9407,
        function="inkroute.mailroom.flow.routing:route_step",
        models=("cutter", "field_reader"),
        per_page=False,
    ),
    Stage(
        "indexing",
        "Reads the other pages of routed mail, for search",
        port=9412,
        function="inkroute.mailroom.archive.indexing:index",
        per_page=False,
        background=True,
    ),
)

STAGES: Final[dict[str, Stage]] = {stage.name: stage for stage in _TABLE}
"""By name, in the order of the flow."""

FIRST: Final = _TABLE[0].name
