"""Comparing the names on a cover with a sender's."""

import math
from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from inkroute.facts.message_page import MessagePage
from inkroute.facts.names import Name, is_commonplace, parse_name
from inkroute.facts.spelling import similarity
from inkroute.facts.values import Fact
from inkroute.senders.compare.levels import (
    Evidence,
    Owners,
)
from inkroute.senders.cover import (
    FIRM_NAME,
    LIKELY_NAME,
    Cover,
    Sighting,
)
from inkroute.senders.records import NAMES, Sender, clue_key

_SAME_NAME = 0.7
_SHORT_NAME, _LONG_NAME = 5, 20


def compare_name(cover: Cover, sender: Sender, owners: Owners) -> Iterator[Evidence]:
    names = [name for name in sender.values(*NAMES) if owners(clue_key("name", name)) < math.inf]
    if not names:
        return
    seen = sorted(((each, name) for name in names for each in cover.sightings(name)), key=lambda n: n[0].rank)
    issuers = [(each, name) for each, name in seen if each.line.role == "issuer"]
    # In the body, as in the field of a form, a name may be anybody's.
    own = [(each, name) for each, name in issuers if each.line.place != "body"]
    if any(each.line.role == "addressee" and each.spelling != "alike" for each, _ in seen):
        yield Evidence("name is the addressee's", "it is addressed to them")
    rival = _other_name(cover, sender, owners)
    if not own:
        if sender.values("name"):
            yield Evidence("name missing", "their name is not on it")
        yield from _rival(rival, "another name")
        return
    best, name = own[0]
    repeated = any(n.spelling == "exact" and not n.line.box.overlap(best.line.box) for n, _ in issuers)
    yield from _sighting(best, parse_name(name), repeated, isinstance(cover.pages[0], MessagePage))
    if (count := owners(clue_key("name", name))) > 1:
        yield Evidence("name shared", "other senders have this name too", math.log(count))
    forms = {each.form for each in map(parse_name, names) if each.key == parse_name(name).key} - {""}
    # "Ltd" is short for "Limited", and "S/B" for "Sdn Bhd".
    if best.form and forms and not any(_abbreviates(*sorted((best.form, n), key=len)) for n in forms):
        yield Evidence("legal form differs", "the legal form is not theirs")
    if (
        rival
        and not rival.box.overlap(best.line.box)
        and (best.line.place, best.extent) != ("title", "whole")
    ):
        yield from _rival(rival, "another name first")


def _sighting(seen: Sighting, name: Name, repeated: bool, typed: bool) -> Iterator[Evidence]:
    line = seen.line
    where = "foot" if line.place == "foot" else "head"
    reason = f"name {line.value!r} in the " + ("message's signature" if typed else f"{where} of the page")
    if is_commonplace(name.words) or is_commonplace(parse_name(line.value).words):
        yield Evidence("name commonplace", f"{reason}, which many firms have")
    else:
        yield Evidence(f"name {seen.spelling}", reason)
        if repeated:
            yield Evidence("name repeated")
        if seen.extent == "whole" and seen.spelling != "alike":
            yield Evidence("name long", amount=min(len(name.key) / _LONG_NAME, 1))
            if seen.form:
                yield Evidence("name with a legal form")
    if seen.extent != "whole":
        yield Evidence(f"name {seen.extent}", f"{line.value!r} is more than their name")
    if line.place != "title":
        yield Evidence(f"name {line.place}", "their name is not at the top")
    if len(name.key) < _SHORT_NAME:
        yield Evidence("name short", "their name is a short one")


def _rival(name: Fact | None, level: str) -> Iterator[Evidence]:
    """A name with no legal form or domain to show for it may be a slogan or a form's title."""
    if name:
        yield Evidence(
            level if name.score >= FIRM_NAME else "another heading", f"it is headed {name.value!r}"
        )


def _abbreviates(short: str, long: str) -> bool:
    return Levenshtein.distance(short, long) == len(long) - len(short)


def _other_name(cover: Cover, sender: Sender, owners: Owners) -> Fact | None:
    """The issuer's likeliest name, if it is nothing that the sender prints."""
    likeliest = next(
        (fact for fact in cover.facts.of("name", role="issuer") if fact.score >= LIKELY_NAME), None
    )
    if likeliest is None or owners(clue_key("name", likeliest.value)) == math.inf:
        return None
    read = parse_name(likeliest.value).key
    known = (parse_name(each).key for each in sender.values(*NAMES, "line", "letterhead"))
    return None if any(read in each or similarity(read, each) >= _SAME_NAME for each in known) else likeliest
