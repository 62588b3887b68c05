"""Checking a random sample of the mail that no person routed, and the error that this measures."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa

from inkroute.catalog.mail import documents, spot_checks
from inkroute.catalog.mail.documents import Document
from inkroute.catalog.mail.spot_checks import DAY
from inkroute.catalog.records import audit, retention
from inkroute.catalog.scopes import ALL_MAIL, Scope
from inkroute.common.proportions import VERDICTS, Stratum, Verdict, wrong_share
from inkroute.errors import ConflictError, InputError
from inkroute.mailroom.review import corrections
from inkroute.mailroom.services import Services
from inkroute.names import REVIEW


@dataclass(frozen=True)
class Measurement:
    """Of the `delivered` mail, the sample stands for the `covered`. `checked` is the sample's size.

    `share` is the estimate of the error, and each of its bounds holds with 95% confidence.
    """

    delivered: int
    covered: int
    checked: int
    wrong: int
    unsure: int
    share: float | None
    lower: float
    upper: float


@dataclass(frozen=True)
class MeasuredError(Measurement):
    days: int
    target: float
    departments: dict[str, Measurement]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def next_check(services: Services, actor: str, scope: Scope = ALL_MAIL) -> Document | None:
    """The document to check now, if any is left. It is the same until this person answers."""
    with services.catalog.writing(durable=False) as db:
        id_ = spot_checks.offer(db, actor, scope, _offered_for(services, db))
        return documents.find(db, id_) if id_ else None


def check(
    services: Services,
    id_: str,
    verdict: Verdict,
    actor: str,
    *,
    revision: int | None = None,
    to: str | None = None,
    scope: Scope = ALL_MAIL,
    with_destination: Collection[str] = (),
    **teaching: Any,
) -> Document:
    """Say whether an automatic delivery was right. A wrong one is forwarded `to` a department, or to review.

    `teaching` is the `note`, `sender` and `remember` of `corrections.forward`.
    """
    if verdict not in VERDICTS:
        raise InputError("bad_verdict", f"That is no verdict. Say {' or '.join(VERDICTS)}.")
    if verdict == "wrong":
        with services.catalog.reading() as db:
            _check_open(db, documents.get(db, id_), revision)
        corrections.forward(
            services,
            id_,
            to or REVIEW,
            actor,
            revision=revision,
            scope=scope,
            with_destination=with_destination,
            **teaching,
        )
    elif to or any(teaching.values()):
        raise InputError(
            "bad_verdict", "Only wrong mail is forwarded. Say `wrong`, or give the verdict alone."
        )
    with services.catalog.writing() as db:
        document = documents.get(db, id_, lock=True)
        if verdict != "wrong":
            _check_open(db, document, revision)
        spot_checks.answer(db, id_, actor, verdict == "right", scope, _offered_for(services, db))
        audit.record(db, actor, "route.check", id_, verdict=verdict)
        return document


def measured_error(services: Services, days: int | None = None, scope: Scope = ALL_MAIL) -> MeasuredError:
    """The error of the automatic deliveries of the last `days`, as far back as checks are kept."""
    settings = services.settings
    days = min(days or settings.spot_check_days, settings.spot_check_days)
    with services.catalog.reading() as db:
        total, departments = measured_in(db, scope, days * DAY)
    return MeasuredError(**vars(total), days=days, target=settings.error_target, departments=departments)


def measured_in(
    db: sa.Connection, scope: Scope, seconds: float
) -> tuple[Measurement, dict[str, Measurement]]:
    """In all, and by department."""
    found = spot_checks.strata(db, scope, seconds)
    by_depth: dict[float, Stratum] = defaultdict(Stratum)
    for strata in found.values():
        for depth, stratum in strata.items():
            by_depth[depth] += stratum
    return _measured(by_depth.values()), {name: _measured(found[name].values()) for name in sorted(found)}


def forget_old(services: Services) -> None:
    with services.catalog.writing(durable=False) as db:
        spot_checks.forget(db, services.settings.spot_check_days * DAY)


def _offered_for(services: Services, db: sa.Connection) -> float:
    """Only mail that retention cannot have reached, since it spares what was forwarded for longer."""
    settings = services.settings
    times = (settings.spot_check_days, settings.retention_days, *retention.own_days(db).values())
    return min(filter(None, times)) * DAY


def _check_open(db: sa.Connection, document: Document, revision: int | None) -> None:
    corrections.check_revision(document, revision)
    found = spot_checks.find(db, document.id)
    if found is None or found.moved:
        raise ConflictError(
            "not_automatic", "This is no recent automatic delivery, or it has been forwarded. Check the next."
        )
    if found.confirmed:
        raise ConflictError(
            "changed", f"{found.checked_by} has confirmed this already. If it is wrong, forward it."
        )


def _measured(strata: Iterable[Stratum]) -> Measurement:
    strata = list(strata)
    total = sum(strata, Stratum())
    covered = sum(each.size for each in strata if each.sampled)
    return Measurement(total.size, covered, total.sampled, total.wrong, total.unsure, *wrong_share(strata))
