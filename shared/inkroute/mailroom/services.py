"""What every operation works with."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property, lru_cache, partial
from importlib.metadata import version

import sqlalchemy as sa

from inkroute.catalog.database import Catalog
from inkroute.catalog.directory import departments, learnt, recipients, references, rules, senders
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.steps import Step
from inkroute.catalog.search import descriptors
from inkroute.facts.reference_keys import Entry, pattern_of
from inkroute.learning.model import Learnt
from inkroute.mailroom.directory.gallery_index import Galleries
from inkroute.mailroom.directory.sender_index import Senders
from inkroute.mailroom.flow.leases import Leases
from inkroute.methods import Method
from inkroute.models import Models
from inkroute.names import KINDS, Kind, SplitMode
from inkroute.pipeline.reading import reading_depth
from inkroute.pipeline.routing import Knowledge
from inkroute.routing import Rules, parse_rules
from inkroute.routing.recipients import Recipients
from inkroute.settings import Settings
from inkroute.stages import Stage
from inkroute.storage import open_store
from inkroute.storage.store import Store
from inkroute.text.ocr.engine import EngineChoice
from inkroute.values import Descriptor

Record = Callable[[sa.Connection, Document], list[Step]]
"""Stores a step's results in the transaction that completes it, and gives the steps that follow."""


class Services:
    """One for each process, shared by its threads. It opens and loads nothing until it is used."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        ocr = EngineChoice(settings.ocr, settings.ocr_languages, settings.ocr_folder)
        self.method = Method(settings.method, Models(settings.models), ocr)
        self.catalog = Catalog(settings)
        self.galleries = Galleries(self.catalog, self.method)
        self.senders = Senders(self.catalog, self.method.models)
        self.leases = Leases(self.catalog, settings.lease_seconds)
        self._spaces: dict[tuple[Kind, str], int] = {}
        self._recipients: tuple[int, Recipients] = 0, Recipients()
        self._learnt: tuple[object, Learnt | None] = None, None

    @cached_property
    def store(self) -> Store:
        return open_store(self.settings)

    @cached_property
    def software(self) -> dict[str, str]:
        """What decides mail, beside all that is in the catalog."""
        return {
            "release": version("inkroute"),
            "method": self.settings.method,
            "models": self.method.models.fingerprint(),
        }

    def space(self, kind: Kind, descriptor: Descriptor) -> int:
        """The id of the space that a descriptor is stored in. Call it outside any transaction."""
        if (kind, descriptor.model) not in self._spaces:
            with self.catalog.writing() as db:
                space = descriptors.add_space(db, kind, descriptor.model, descriptor.vectors.shape[1])
            self._spaces[kind, descriptor.model] = space.id
        return self._spaces[kind, descriptor.model]

    def knowledge(self, db: sa.Connection | None = None, rules: Rules | None = None) -> Knowledge:
        """What mail is routed by now, or with other `rules`."""
        if db is None:
            if self.catalog.absent:
                return Knowledge(
                    rules or Rules(), self.senders.current(), None, self.settings.separator_blank
                )
            with self.catalog.reading() as own:
                return self.knowledge(own, rules)
        return Knowledge(
            rules_in_force(db)[1] if rules is None else rules,
            self.senders.current(db),
            self._learnt_in_force(db),
            self.settings.separator_blank,
            self._recipients_in_force(db),
            departments.reorganisation(db),
            self._look_up if references.any_in_force(db) else None,
        )

    def reading_depths(
        self, db: sa.Connection | None = None, rules: Rules | None = None
    ) -> Callable[[Mapping[str, str], SplitMode, int], int]:
        """`reading_depth` by what is in force, or with other `rules`. It loads no senders."""
        if db is None and not self.catalog.absent:
            with self.catalog.reading() as own:
                return self.reading_depths(own, rules)
        if rules is None:
            rules = rules_in_force(db)[1] if db else Rules()
        by_print = db is not None and (
            senders.any_in_force(db)
            or learnt.in_force(db) is not None
            or bool(self._recipients_in_force(db))
            or references.any_in_force(db)
        )
        return partial(reading_depth, rules, by_print=by_print, indexing=self.settings.index_text)

    def _look_up(self, shapes: Collection[str]) -> tuple[list[Entry], dict[str, int]]:
        """A million references are not loaded, but asked for."""
        with self.catalog.reading() as db:
            found = references.with_shapes(db, shapes)
            return found, references.pattern_counts(db, {pattern_of(each.reference) for each in found})

    def _recipients_in_force(self, db: sa.Connection) -> Recipients:
        revision, loaded = recipients.revision(db), self._recipients
        if revision != loaded[0]:
            self._recipients = loaded = revision, Recipients(recipients.in_force(db))
        return loaded[1]

    def _learnt_in_force(self, db: sa.Connection) -> Learnt | None:
        if not (version := learnt.in_force(db)):
            return None
        # The report names the departments, so it changes when one of them is renamed.
        key, (loaded_key, loaded) = (version.version, version.created_at, version.report), self._learnt
        if key != loaded_key:
            data = learnt.model(db, version.version)
            loaded = Learnt.from_bytes(data) if data else None
            self._learnt = key, loaded
        return loaded

    def warm_up(self, stage: Stage) -> None:
        """Load the models and galleries that a stage uses, so that its first step is not slow."""
        for part in stage.models:
            if part in KINDS:
                self.method.recogniser(part)
                self.galleries.of(part)
            elif part == "reader":
                self.method.reader.warm_up()
            else:
                getattr(self.method, part)

    def close(self) -> None:
        self.catalog.close()


def rules_in_force(db: sa.Connection) -> tuple[int, Rules]:
    """The latest version, and its rules."""
    saved = rules.get(db)
    return saved.version, _parsed(saved.text)


@lru_cache(maxsize=2)
def _parsed(text: str) -> Rules:
    return parse_rules(text)
