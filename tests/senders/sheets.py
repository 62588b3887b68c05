"""Pages that have been read, written out by hand. A sheet is 1700 x 2200."""

from inkroute.senders.enrol import learn
from inkroute.senders.index import SenderIndex
from inkroute.senders.records import Sender
from inkroute.values import Box, Candidate, Mark, MarkedPage, MatchResult, PageText, TextLine

BOXES = {
    "logo": Box(100, 40, 300, 200),
    "signature": Box(200, 1500, 600, 1620),
    "seal": Box(1000, 1450, 1300, 1750),
}
US = ("Pelham Freight Ltd", "Accounts Office", "4 Quay Street", "Dunmere DM4 7QT")


def line(text, x, y, height=30):
    return TextLine(text, Box(x, y, x + len(text) * height // 2, y + height), 0.98)


def column(texts, x, y):
    return [line(text, x, y + 38 * row) for row, text in enumerate(texts)]


def mark(kind, scores=None, text=None, box=None):
    """With the verdict that a recogniser would give these scores, best first."""
    candidates = tuple(Candidate(*each) for each in (scores or {}).items())
    best, second, *_ = [*(each.score for each in candidates), 0, 0]
    sure = best >= 0.9 and best / (1 - best) > 3 * second / (1 - second)
    naming = MatchResult(candidates[0] if sure else None, candidates, not sure and best >= 0.45)
    return Mark(kind, box or BOXES[kind], 0.95, naming, text=text)


def sheet(lines, marks=()):
    return MarkedPage(1, 1700, 2200, tuple(marks), text=PageText(tuple(lines), is_read=True))


def invoice(name, head=(), foot=(), to=US, body=(), marks=()):
    lines = [line(name, 900, 70, 56)] if name else []
    lines += column(head, 900, 150) + column(to, 200, 400) + [line("Dear Sirs,", 200, 760)]
    return sheet(lines + column(body, 200, 830) + column(foot, 200, 2000), marks)


def letter(under, scores=None, head=()):
    """`under` are the lines under the signature."""
    lines = [*column(head, 900, 70), line("Yours sincerely,", 200, 1460), *column(under, 200, 1630)]
    return sheet(lines, [mark("signature", scores)])


def taught(name, page, person=False, to=None):
    found = learn([page], name, person)
    kinds = frozenset(each.kind for _, each in found.marks)
    return Sender(name, person, to or name.lower(), kinds, tuple(found.clues))


def named(senders, page, ignored=()):
    sender = SenderIndex(senders, ignored).identify([page]).sender
    return sender and sender.name
