"""Comparing a document with one sender, field by field (Fellegi and Sunter 1969).

Each field gives levels such as "tax agrees" or "tax differs", and none where either side lacks it. The
weights are the model's. A level's amount is less than one where several senders have the value.
"""

import math
import re
from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from rapidfuzz.distance import Levenshtein

from inkroute.facts.identifiers import IDENTIFIERS, IdentifierKind, digits
from inkroute.facts.layout import has_postcode, is_street
from inkroute.facts.message_page import MessagePage
from inkroute.facts.names import Name, is_commonplace, is_named_after, parse_name
from inkroute.facts.spelling import key, similarity
from inkroute.facts.values import Fact
from inkroute.names import KINDS, on_page
from inkroute.senders import seals
from inkroute.senders.cover import Cover, Sighting, Signing, fact_keys, labels
from inkroute.senders.people import Agreement
from inkroute.senders.records import LABELS, NAMES, Clue, Sender, clue_key
from inkroute.text.folding import fold
from inkroute.values import Candidate, Mark

FOR: Final = (
    *(
        "name exact",
        "name misread",
        "name alike",
        "name commonplace",
        "name repeated",
        "name long",
    ),
    *("name with a legal form", "name in a domain", "domain agrees", "other domain agrees", "tax agrees"),
    *("iban agrees", "phone agrees", "short number agrees", "number near"),
    *("street agrees", "town agrees", "line agrees", "nothing differs", "all that is known agrees"),
    *("logo matched", "logo alike", "seal matched", "seal alike", "seal words agree", "signature matched"),
    *("signature somewhat alike", "signature much alike", "signer exact", "signer same", "signer surname"),
    *("signer alike", "signer with no sample", "usual letterhead"),
)
"""The levels that can only speak for a sender."""
CONTRADICTIONS: Final = (
    *("name missing", "name part", "name part of another", "name foot", "name shared"),
    *("name is the addressee's", "legal form differs", "another name", "another name first"),
    *("another heading", "tax differs", "iban differs", "phone differs", "domain differs"),
    *("address differs", "two differ", "three differ", "seal words differ", "signer differs"),
    *("signer may differ", "unsigned"),
)
AGAINST: Final = (*CONTRADICTIONS, "name head", "name short", "logo differs", "letterhead differs")
"""The levels that can only speak against. Those that are no contradiction are common on a sender's mail."""
CONFIRMED: Final = "confirmed"
"""A person named the mark. This level is not fitted."""

_OF_A_BRANCH = ("address differs", "phone differs")
_SAME_LINE, _SAME_NAME = 0.85, 0.7
_SHORT_NAME, _LONG_NAME, _SHORT_NUMBER = 5, 20, 7
LIKELY_NAME, FIRM_NAME = 0.3, 0.5
_LIKELY = 0.9
_SIGNATURE_ODDS = (-9.0, -4.0, 2.0)
"""The log odds between which a signature is somewhat alike, and much alike. Less tells nothing more."""
_SIGNERS = {
    Agreement.EXACT: "signer exact",
    Agreement.SAME: "signer same",
    Agreement.SURNAME: "signer surname",
    Agreement.ALIKE: "signer alike",
}

Owners = Callable[[str], float]
"""How many senders have a key. That is infinite for evidence that counts for nobody."""


class Evidence(NamedTuple):
    """`reason` is empty where another level of the same field has given it."""

    level: str
    reason: str = ""
    amount: float = 1.0


class Comparison(NamedTuple):
    """Senders compete only in one `part`: as the issuer (0), or as the writer of one signature."""

    sender: Sender
    part: int
    evidence: tuple[Evidence, ...]

    def has(self, *levels: str) -> bool:
        return any(each.level in levels for each in self.evidence)


def compare(cover: Cover, sender: Sender, owners: Owners) -> Iterator[Comparison]:
    """One comparison as the issuer, and one for each signature that the sender could have written."""
    printed = [*_name(cover, sender, owners), *_emblems(cover, sender)]
    levels = {each.level for each in printed}
    headed = "logo matched" in levels or ("name exact" in levels and not levels & {"name head", "name foot"})
    # A chain's till slips come from many branches, and a firm's letters from one office.
    printed += _contacts(cover, sender, owners, branch=cover.slip and headed)
    signs = "signature" in sender.kinds or bool(sender.values("signer"))
    if not (signs and cover.signings):
        yield _comparison(sender, 0, printed)
        return
    for part, signing in enumerate(cover.signings, 1):
        signed = list(_signature(cover, signing, sender, owners))
        # Anybody may sign for a firm, so its own signer can only add to its print.
        firm = bool(sender.values(*NAMES, *IDENTIFIERS)) and not sender.person
        if firm and not any(
            each.level in ("signature matched", "signer exact", "signer same") for each in signed
        ):
            yield _comparison(sender, 0, printed)
        else:
            yield _comparison(
                sender, 0 if firm else part, signed + [n for n in printed if n.level in FOR or firm]
            )


def _comparison(sender: Sender, part: int, evidence: list[Evidence]) -> Comparison:
    """That nothing speaks against a name is evidence too, and so it is for a sender's only mark or number."""
    levels = {each.level: each.amount for each in evidence}
    if levels.keys().isdisjoint(CONTRADICTIONS):
        if "name exact" in levels:
            evidence = [*evidence, Evidence("nothing differs")]
        known = {clue.kind for clue in sender.clues} - {
            "alias",
            "seal",
            "account",
            "unit",
            "field",
        } | sender.kinds
        amounts = [levels.get(f"{kind} {'matched' if kind in KINDS else 'agrees'}", 0) for kind in known]
        if any(amounts) and (len(known) == 1 or known == sender.kinds):
            evidence = [*evidence, Evidence("all that is known agrees", amount=max(amounts))]
    return Comparison(sender, part, tuple(evidence))


def _name(cover: Cover, sender: Sender, owners: Owners) -> Iterator[Evidence]:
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
        yield from [Evidence("name missing", "their name is not on it")] * bool(sender.values("name"))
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
        yield from [Evidence("name repeated")] * repeated
        if seen.extent == "whole" and seen.spelling != "alike":
            yield Evidence("name long", amount=min(len(name.key) / _LONG_NAME, 1))
            yield from [Evidence("name with a legal form")] * bool(seen.form)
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


def _contacts(cover: Cover, sender: Sender, owners: Owners, branch: bool) -> Iterator[Evidence]:
    """A namesake has nothing in common with them. If it may be a `branch`, another address tells nothing."""
    found = [each for kind in IDENTIFIERS for each in _identifier(cover, sender, kind, owners)]
    found += _address(cover, sender, owners)
    found = [each for each in found if not (branch and each.level in _OF_A_BRANCH)]
    yield from found
    differing = sum(each.level in CONTRADICTIONS for each in found)
    if not any(
        n.amount == 1 and n.level in FOR and n.level not in ("town agrees", "line agrees") for n in found
    ):
        yield from map(Evidence, ("two differ", "three differ")[: max(differing - 1, 0)])


def _identifier(cover: Cover, sender: Sender, kind: IdentifierKind, owners: Owners) -> Iterator[Evidence]:
    known = {clue_key(kind, value): value for value in sender.values(kind)}
    known = {each: value for each, value in known.items() if owners(each) < math.inf}
    shown = {each for fact in cover.identifiers for each in fact_keys(fact)}
    read = [n for n in cover.identifiers if n.kind == kind and all(owners(k) <= 1 for k in fact_keys(n))]
    names = [sender.name, *sender.values(*NAMES)]
    # A second number of one kind, such as the fax beside the telephone, tells nothing more.
    for each in sorted(known.keys() & shown, key=lambda each: (owners(each), each))[:1]:
        level, value = f"{kind} agrees", known[each]
        if kind == "domain" and "@" not in value and not is_named_after(value, names):
            level = "other domain agrees"
        elif kind != "domain" and len(digits(value)) < _SHORT_NUMBER:
            level = "short number agrees"
        yield Evidence(level, f"{LABELS[kind]} {value}", 1 / owners(each))
    if known.keys() & shown:
        return
    near = [
        fact
        for fact in cover.identifiers
        if any(Levenshtein.distance(a, b) == 1 for a in fact_keys(fact) for b in known if kind != "iban")
    ]
    if kind == "domain" and (named := [n for n in read if _is_theirs(n.value, sender)]):
        yield Evidence("name in a domain", f"their name in {named[0].value}")
    elif near:
        yield Evidence("number near", f"{near[0].value}, much like their {LABELS[kind]}")
    # A firm has several kinds of tax and register number, which their lengths tell apart.
    elif read := [n for n in read for each in known.values() if kind != "tax" or _same_length(n.value, each)]:
        yield Evidence(f"{kind} differs", f"the {LABELS[kind]} {read[0].value} is not theirs")


def _same_length(one: str, other: str) -> bool:
    return abs(len(digits(one)) - len(digits(other))) < 2


def _is_theirs(domain: str, sender: Sender) -> bool:
    """Whether a domain is one of the sender's names, or their own domain in another country."""
    known = {parse_name(name).key for name in sender.values(*NAMES)}
    known |= {key(labels(each)[0]) for each in sender.values("domain") if "@" not in each}
    return any(key(label) in known for label in labels(domain))


def _address(cover: Cover, sender: Sender, owners: Owners) -> Iterator[Evidence]:
    known = [line for line in sender.lines("line") if owners(clue_key("line", line)) < math.inf]
    best: dict[str, Evidence] = {}
    for line in sorted(_lines_found(cover, known), key=lambda line: owners(clue_key("line", line))):
        level = f"{line_kind(line)} agrees"
        best.setdefault(
            level, Evidence(level, f"{LABELS['line']} {line!r}", 1 / owners(clue_key("line", line)))
        )
    yield from best.values()
    streets = [fact.value for fact in cover.lines if line_kind(fact.value) == "street"]
    theirs = [key(line) for line in known if line_kind(line) == "street"]
    if streets and theirs and not any(similarity(key(a), b) >= _SAME_NAME for a in streets for b in theirs):
        yield from (
            [] if "street agrees" in best else [Evidence("address differs", "the address is not theirs")]
        )


def line_kind(line: str) -> str:
    """A "street", a "town" with its postcode, or any other "line"."""
    folded = fold(line)
    numbered = re.fullmatch(r"\d{1,4},? \D{6,30}|\D{5,30} \d{1,3} ?[a-z]?", folded)
    return (
        "street"
        if is_street(folded)
        else "town"
        if has_postcode(folded)
        else "street"
        if numbered
        else "line"
    )


def _lines_found(cover: Cover, known: list[str]) -> Iterator[str]:
    """Neighbours differ only in the house number."""
    read = [(key(fact.value), digits(fact.value)) for fact in cover.lines] if known else []
    for line in known:
        own, numbers = key(line), digits(line)
        if any(
            (similarity(own, text) >= _SAME_LINE and numbers == its)
            or (its and len(own) >= 10 and own in text)
            for text, its in read
        ):
            yield line


def plausible(mark: Mark) -> list[Candidate]:
    """Whose a matched or doubtful mark may be. No recogniser gives a score of 1: that is a person's word."""
    match, listed = mark.naming.match, mark.naming.candidates
    if match and (match.score == 1 or not listed):
        return [match]
    return (
        [each for each in listed if each.score >= listed[0].score / 2]
        if match or mark.naming.doubtful
        else []
    )


def _emblems(cover: Cover, sender: Sender) -> Iterator[Evidence]:
    """A logo counts once, however often it stands there, and so does a seal."""
    for kind, pages in (("logo", cover.pages[:1]), ("seal", cover.pages)):
        found = [
            (each.score, page.number, mark)
            for page in pages
            for mark in page.marks
            if mark.kind == kind
            for each in plausible(mark)
            if each.name == sender.name
        ]
        if found:
            yield from _emblem(sender, *max(found, key=lambda each: each[0]))
        elif kind == "logo" and kind in sender.kinds and cover.logos:
            yield Evidence("logo differs", "the logo is not theirs")


def _emblem(sender: Sender, score: float, page: int, mark: Mark) -> Iterator[Evidence]:
    where, words = f"{mark.kind} on page {page}", " ".join((mark.text or "").split())
    sharing, known = sum(each.score >= _LIKELY for each in plausible(mark)), sender.values("seal")
    if score == 1:
        yield Evidence(CONFIRMED, where)
    elif known and all(seals.says_otherwise(words, each) for each in known):
        yield Evidence("seal words differ", f"the {where} reads {words!r}")
    elif score >= _LIKELY and any(seals.reads_as(words, each) for each in known):
        yield Evidence("seal matched", where)
        yield Evidence("seal words agree", f"words of the seal {words!r}")
    elif score >= _LIKELY and sharing > 1:
        yield Evidence(f"{mark.kind} alike", f"{where}, which other senders have too", 1 / sharing)
    elif is_matched(mark, sender):
        yield Evidence(f"{mark.kind} matched", where)
    elif not mark.naming.match:
        yield Evidence(f"{mark.kind} alike", f"{where}, much like theirs", score)


def is_matched(mark: Mark, sender: Sender) -> bool:
    return mark.naming.match is not None and mark.naming.match.name == sender.name


def _signature(cover: Cover, signing: Signing, sender: Sender, owners: Owners) -> Iterator[Evidence]:
    typed = [(*signing.agreement(name), name) for name in sender.values("signer")]
    agreement, text, name = max(typed, default=(Agreement.UNCLEAR, "", ""))
    # A signature over another typed name is no match, unless a person says so.
    contradicted = agreement == Agreement.DIFFERENT and signing.clear
    yield from (each for each in _hand(signing, sender) if each.level == CONFIRMED or not contradicted)
    if agreement == Agreement.DIFFERENT:
        yield Evidence(
            "signer differs" if signing.clear else "signer may differ", f"the typed name is {text!r}"
        )
    elif agreement in _SIGNERS and (count := owners(clue_key("signer", name))) < math.inf:
        yield Evidence(_SIGNERS[agreement], f"typed name {text!r}", 1 / count)
        if agreement >= Agreement.SAME and "signature" not in sender.kinds and signing.mark:
            yield Evidence("signer with no sample", amount=1 / count)
    if usual := next(_lines_found(cover, sender.lines("letterhead")), None):
        # Colleagues share a letterhead, so it cannot tell whose a doubtful signature is.
        if agreement >= Agreement.SAME or (signing.mark and is_matched(signing.mark, sender)):
            yield Evidence("usual letterhead", f"their usual letterhead {usual!r}")
    elif sender.values("letterhead") and cover.facts.of("name", role="issuer"):
        yield Evidence("letterhead differs", "it is not on their usual letterhead")


def _hand(signing: Signing, sender: Sender) -> Iterator[Evidence]:
    if signing.mark is None:
        yield Evidence("unsigned", "it is not signed")
        return
    naming, where = signing.mark.naming, f"signature {on_page(signing.page)}"
    if matched := is_matched(signing.mark, sender):
        yield Evidence(CONFIRMED if naming.match and naming.match.score == 1 else "signature matched", where)
    scores = (each.score for each in (naming.match, *naming.candidates) if each and each.name == sender.name)
    score = min(max(next(scores, 0.0), 1e-9), 1 - 1e-9)
    odds, (least, middle, most) = math.log(score / (1 - score)), _SIGNATURE_ODDS
    if odds > least:
        how = "" if matched else f"{where}, {'much' if score >= _LIKELY / 2 else 'a little'} like theirs"
        yield Evidence("signature somewhat alike", how, min((odds - least) / (middle - least), 1))
    if odds > middle:
        yield Evidence("signature much alike", amount=min((odds - middle) / (most - middle), 1))


def clue_of(fact: Fact) -> Clue:
    """A fact as evidence of its owner."""
    return Clue(fact.kind, fact.value)  # type: ignore[arg-type]
