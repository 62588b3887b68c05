"""The reasons for care: what would make a clerk look twice at mail whose way seems plain."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from inkroute.facts.accounts import is_misread, same_account
from inkroute.facts.fields.habits import date_order
from inkroute.facts.fields.paper import Paper
from inkroute.facts.reading import read_facts
from inkroute.facts.recipients import function_of, recipient_key
from inkroute.facts.values import Fact, FactKind
from inkroute.pages import UNREAD, UNREAD_BECAUSE
from inkroute.results import Hold
from inkroute.routing.conditions import LONGEST_QUOTE
from inkroute.senders.records import Clue
from inkroute.splitting.contents import Contents
from inkroute.splitting.speaker import is_our_scanner
from inkroute.text.ocr.alphabet import UNKNOWN
from inkroute.values import MarkedPage

_TAKE_BILLS = ("payables", "purchasing")
_LEAST_UNREAD_LINES = 3
_LONGEST_CAUSE = 300
_MOST_LISTED = 20


@dataclass(frozen=True)
class Usual:
    """What a sender's mail has shown before: the accounts that it is paid to, and the units it is for."""

    sender: str
    accounts: Collection[str] = ()
    units: Collection[str] = ()
    is_ours: Callable[[str], bool] = lambda _: False


def reasons_for_care(
    contents: Contents, metadata: Mapping[str, str], usual: Usual | None = None, sure: bool = True
) -> Iterator[Hold]:
    """All of them, whatever the route. A part of a stack is not `sure` if one of its ends is in doubt."""
    if not sure:
        yield Hold("cut", "it is not sure where this document begins or ends in its stack")
    yield from _forged(contents)
    yield from _returned(contents)
    yield from _personal(contents)
    yield from _new_unit(contents, usual)
    if usual:
        yield from _new_accounts((*contents.own, *contents.attached, *contents.beside), usual)
    yield from _strays(contents)
    yield from _unread_script(contents.pages)
    if contents.wrapping and not contents.own:
        page = contents.wrapping[0]
        what = read_facts(page).of("wrapping")[0].value
        yield Hold("envelope", f"there is only the {what}, with no mail behind it", page.number)
    if names := metadata.get(UNREAD):
        why = f". {cause[:_LONGEST_CAUSE].rstrip('.')}" if (cause := metadata.get(UNREAD_BECAUSE)) else ""
        yield Hold("unread", f"an attachment was not read: {names[:LONGEST_QUOTE]}{why}")


def automatic(type_: str | None) -> list[Hold]:
    """A machine's answer to our own mail bears its sender's name, and may quote all our references."""
    what = {
        "bounce": "says that a message of ours was not delivered",
        "auto-reply": "is an automatic reply",
        "read-receipt": "only says whether a message of ours was read",
        "delivery-receipt": "only says that a message of ours arrived",
    }
    return [Hold("automatic", f"it {what[type_]}", value=type_)] if type_ in what else []


def usual_clues(contents: Contents, learnt: Collection[Clue]) -> list[Clue]:
    """What a sender's own example makes usual, beside the evidence that was `learnt` from it."""
    accounts = facts_on((*contents.own, *contents.attached), "iban", "account")
    paid_to = [fact.value for _, fact in accounts if fact.role != "addressee"]
    new = [Clue("account", value) for value in paid_to if Clue("iban", value) not in learnt]
    new += [Clue("field", habit) for habit in date_order(Paper(contents.own))]
    return [*new, *(Clue("unit", fact.value) for _, fact in facts_on(contents.addressed, "unit"))]


def facts_on(pages: Sequence[MarkedPage], *kinds: FactKind) -> list[tuple[int, Fact]]:
    """Each with the number of its page."""
    return [(page.number, fact) for page in pages for fact in read_facts(page).of(*kinds)]


def _forged(contents: Contents) -> Iterator[Hold]:
    """Of the outermost message, whose address is the one that rules test."""
    for note in (page.note for page in contents.notes[:1]):
        author, failed = note.message.author, note.message.failed
        # A scanner in the house often fails SPF. But DMARC is the domain's own word that it is not theirs.
        if "DMARC" in failed or (failed and not is_our_scanner(note)):
            text = f"the message failed {' and '.join(failed)}, so it may not be from {author}"
            yield Hold("forged", text, value=author)


def _returned(contents: Contents) -> Iterator[Hold]:
    for page, fact in facts_on(contents.addressed, "returned")[:1]:
        text = f'the post has sent it back: page {page} says "{fact.value}"'
        yield Hold("returned", text, page, fact.box, fact.value)


def _personal(contents: Contents) -> Iterator[Hold]:
    person = next((fact.value for _, fact in facts_on(contents.addressed, "person")), None)
    for page, fact in facts_on((*contents.addressed, *contents.attached[:1]), "personal")[:1]:
        text = f'it is marked "{fact.value[:LONGEST_QUOTE]}"' + (f", for {person}" if person else "")
        yield Hold("personal", text, page, fact.box, person)


def _new_unit(contents: Contents, usual: Usual | None) -> Iterator[Hold]:
    seen = {recipient_key(unit) for unit in usual.units} if usual else set()
    is_a_bill = any(fact.value == "bill" for _, fact in facts_on(contents.own, "payment"))
    news = f"where {usual.sender} has not written before" if usual else "which has no department yet"
    for sheet in contents.addressed:
        units = facts_on([sheet], "unit")
        if is_a_bill and any(function_of(fact.value) in _TAKE_BILLS for _, fact in units):
            continue
        for page, fact in units:
            if function_of(fact.value) != "post_room" and recipient_key(fact.value) not in seen:
                seen.add(recipient_key(fact.value))
                yield Hold("unit", f'it is addressed to "{fact.value}", {news}', page, fact.box, fact.value)


def _new_accounts(pages: Sequence[MarkedPage], usual: Usual) -> Iterator[Hold]:
    asked = facts_on(pages, "payment")
    shown = sorted(facts_on(pages, "iban", "account"), key=lambda each: each[1].kind != "iban")
    payable = [(page, n) for page, n in shown if n.role != "addressee" and not usual.is_ours(n.value)]
    known, seen = tuple(sorted(usual.accounts)), [fact.value for _, fact in shown if fact.role == "addressee"]
    for page, fact in payable if asked or known else ():
        if not any(same_account(fact.value, each) for each in (*known, *seen)):
            seen.append(fact.value)
            news = (
                f"which is new for {usual.sender}" if known else f"and {usual.sender} has no account on file"
            )
            text = f"it asks for payment to {fact.value}, {news}"
            if is_misread(fact.value):
                text += ". Its check digits do not fit, so compare it with the page"
            yield Hold("account", text, page, fact.box, fact.value, known)
    notices = [(page, fact) for page, fact in asked if fact.value == "changed account"]
    for page, fact in notices[:1] if not payable else ():
        text = "it says that the bank details have changed, but no account could be read"
        yield Hold("account", text, page, fact.box, None, known)


def _unread_script(pages: Sequence[MarkedPage]) -> Iterator[Hold]:
    """A few such lines are a letterhead or a translation. A third of a page may be what the mail is about."""
    for page in pages:
        unread = [line for line in page.text.lines if UNKNOWN in line.text and line.score < 1]
        if len(unread) >= max(_LEAST_UNREAD_LINES, len(page.text.lines) / 3):
            text = f"{len(unread)} lines of page {page.number} are in a script that was not read"
            yield Hold("script", text, page.number, unread[0].box)
            return


def _strays(contents: Contents) -> Iterator[Hold]:
    if contents.strays:
        firsts = ", ".join(str(part.pages[0]) for part in contents.parts[:_MOST_LISTED])
        page, why = contents.strays[0]
        text = f"it looks like {len(contents.parts)} documents, which begin on pages {firsts}"
        yield Hold("stray", f"{text}: page {page.number} {why}", page.number)
