"""The page stages. Each takes a `Context` and a `PageState`, and writes its results into the state.

`analyze` and the workers call the same functions, in the order that `next_stages` reads from the table.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from inkroute.names import KINDS, Kind
from inkroute.pages.pictures.photograph import flatten
from inkroute.pipeline import crops
from inkroute.pipeline.state import Context, MarkState, PageState
from inkroute.splitting.sheets import inspect
from inkroute.stages import FIRST, STAGES, Stage
from inkroute.values import Page


def detect_marks(context: Context, state: PageState) -> None:
    """Detection. A blank page or a separator sheet gets no more work than it takes to tell."""
    flat = flatten(page := state.load())
    sheet = inspect(flat.page.pixels, context.split, context.separator_codes, context.single_page)
    state.known = replace(state.known, **sheet._asdict())
    if sheet.blank or sheet.separator or page.pictures == ():
        return
    # Weak detections of these kinds are kept too, for a match or a search to confirm.
    needed = frozenset(kind for kind in KINDS if context.searchable or context.seeks(kind))
    for found, crop in crops.detect_on_sheet(context.method, flat, context.min_score, needed):
        if page.pictures is None or any(map(found.box.overlap, page.pictures)):
            state.marks.append(MarkState(found, crop, settled=not context.describes(found)))


def lift_signatures(context: Context, state: PageState) -> None:
    for mark in state.unsettled(("signature",)):
        mark.lifted = crops.lift(context.method, mark.crop())


def shortlist_samples(context: Context, state: PageState) -> None:
    for mark in state.unsettled():
        kind, brief = mark.found.kind, mark.found.weak or not context.searchable
        mark.descriptor, mark.shortlist = crops.prune(
            context.method, kind, mark.cleaned(), context.gallery(kind), brief
        )
        mark.settled = not mark.shortlist


def _recognise(kind: Kind, context: Context, state: PageState) -> None:
    for mark in state.unsettled((kind,)):
        mark.match = crops.recognise(context.method, kind, *mark.shortlisted(), context.gallery(kind))


recognise_logos = partial(_recognise, "logo")
recognise_seals = partial(_recognise, "seal")
recognise_signatures = partial(_recognise, "signature")


def read_text(context: Context, state: PageState) -> None:
    """It follows recognition, so that the marks which only a match confirms are among the `known` ones."""
    if state.known.has_content and not state.known.text.is_read:
        state.known = context.method.reader.read(state.load(), state.known)


def next_stages(stage: Stage, states: Iterable[PageState]) -> list[Stage]:
    """The successors that have work on these pages. One that has none is passed over for its own."""
    pages = list(states)
    found: dict[str, Stage] = {}
    for successor in (STAGES[name] for name in stage.successors):
        busy = not successor.kinds or any(page.unsettled(successor.kinds) for page in pages)
        found |= {each.name: each for each in ([successor] if busy else next_stages(successor, pages))}
    return list(found.values())


def run_stages(context: Context, page: Page) -> PageState:
    """Take one page through detection and every stage that follows from it."""
    state, waiting = PageState.of(page), [STAGES[FIRST]]
    while waiting:
        stage = waiting.pop(0)
        stage.load_function()(context, state)
        waiting += next_stages(stage, [state])
    return state
