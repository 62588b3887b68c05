"""Grouping the unknown marks, and the documents of unknown senders by their print."""

import sqlalchemy as sa

from inkroute.catalog.directory import mark_groups, print_groups, senders
from inkroute.catalog.directory.print_groups import StoredGroup
from inkroute.catalog.mail import marks, messages
from inkroute.catalog.search import descriptors
from inkroute.mailroom.archive import mark_descriptors, weak_marks
from inkroute.mailroom.archive.reindexing import upgrade_if_few
from inkroute.mailroom.directory.discovery.listing import PAGES_AT_EACH_END, PRINT, GroupKind
from inkroute.mailroom.services import Services
from inkroute.names import MARKS_TO_GROUP, Kind
from inkroute.senders import grouping
from inkroute.senders.records import clue_key
from inkroute.splitting import covers
from inkroute.values import MarkedPage

_WEAK_ONE_IN = 4
"""Of the limit, for the weak detections that are grouped besides. Each takes as long as a reported mark."""


def regroup(services: Services, kind: GroupKind, limit: int = MARKS_TO_GROUP) -> int:
    """Group the newest `limit` unknown marks of a kind, or documents, and keep the groups. Gives how many."""
    return _regroup_documents(services, limit) if kind == PRINT else _regroup_marks(services, kind, limit)


def _regroup_marks(services: Services, kind: Kind, limit: int) -> int:
    from inkroute.recognition.grouping import group

    upgrade_if_few(services, kind)
    weak_marks.seek(services, kind)
    recogniser = services.method.recogniser(kind)
    with services.catalog.reading() as db:
        space = descriptors.find_space(db, kind, recogniser.model)
        if space is None:
            return 0
        unknown, unwanted = mark_groups.unknown_marks(db, space, limit), mark_groups.dismissed_marks(db, kind)
        weak = set(mark_groups.unknown_marks(db, space, limit // _WEAK_ONE_IN, weak=True) if unknown else ())
    loaded = mark_descriptors.load(services, [*unknown, *weak])
    dismissed, ids = list(mark_descriptors.load(services, unwanted).values()), sorted(loaded)
    found = [
        sorted((ids[index] for index in each), key=weak.__contains__)
        for each in (group([loaded[id_] for id_ in ids], recogniser) if len(ids) > 1 else [])
    ]
    # A weak detection is confirmed by a reported mark, and not by more of its like.
    found = [each for each in found if each[0] not in weak]
    if dismissed:
        found = [
            each for each in found if recogniser.compare(loaded[each[0]], dismissed).max() < recogniser.accept
        ]
    with services.catalog.writing(durable=False) as db:
        mark_groups.replace(db, space, found)
    return len(loaded.keys() - weak)


def _regroup_documents(services: Services, limit: int) -> int:
    """By the text that has been read. Routed mail of a sender who has been named since is left out."""
    with services.catalog.reading() as db:
        index, unknown = services.senders.current(db), print_groups.unknown_documents(db, limit)
        ignored = [each.clue for each in senders.clues_of(db, None)]
        dismissed = {
            clue_key(*clue)
            for each in print_groups.listing(db, dismissed=True).values()
            for clue in each.clues
        }
        clues, known_as = {}, services.knowledge(db).known_as
        for id_, page_count in reversed(unknown):
            pages = _both_ends(db, id_, page_count)
            if sent := messages.of_document(db, id_):
                pages = covers.contents_of(services.method.cutter, pages, sent, known_as).own
            if index.identify(pages).sender is None:
                clues[id_] = grouping.own_clues(pages)
    ids = list(clues)
    found = [
        StoredGroup(each.clues, [ids[member] for member in each.members])
        for each in grouping.group(list(clues.values()), ignored)
        if dismissed.isdisjoint(clue_key(*clue) for clue in each.clues)
    ]
    with services.catalog.writing(durable=False) as db:
        print_groups.replace(db, found)
    return len(unknown)


def _both_ends(db: sa.Connection, id_: str, page_count: int) -> tuple[MarkedPage, ...]:
    last = max(page_count - PAGES_AT_EACH_END, PAGES_AT_EACH_END) + 1
    front = marks.marked_pages(db, id_, 1, PAGES_AT_EACH_END)
    return front + (marks.marked_pages(db, id_, last) if last <= page_count else ())
