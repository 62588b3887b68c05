"""Comparing seals by their words. Dates and numbers differ between imprints, so they are left out."""

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from inkroute.facts.spelling import shape, similarity, vocabulary
from inkroute.text.folding import words

_SHORTEST_WORD = 4
_OTHER_WORD = 0.4
"""A word in which this share of the letters differs is another word, and no slip of OCR."""


def lasting_words(text: str) -> list[str]:
    """The shapes of the words that every imprint of a seal has."""
    found = [shape(word) for word in words(text) if sum(map(str.isdigit, word)) <= len(word) // 4]
    calendar = vocabulary("stamps.calendar")
    return [word for word in dict.fromkeys(found) if len(word) >= _SHORTEST_WORD and word not in calendar]


def is_office_stamp(text: str) -> bool:
    """Whether it says RECEIVED, PAID or the like. Such a stamp is the mailroom's own, or anybody's."""
    office = vocabulary("stamps.office")
    return any(similarity(word, each) >= 0.85 for word in lasting_words(text) for each in office)


def has_word(text: str, word: str) -> bool:
    """Whether one of the `lasting_words` of another text is in this one, however OCR spaced it."""
    run = "".join(shape(each) for each in words(text))
    return word in run or (len(run) >= len(word) and fuzz.partial_ratio(word, run) >= 80)


def differences(read: str, known: str) -> tuple[list[str], list[str]]:
    """The words that only the imprint has, and those that only the known seal has."""
    return (
        [word for word in lasting_words(read) if not has_word(known, word)],
        [word for word in lasting_words(known) if not has_word(read, word)],
    )


def says_otherwise(read: str, known: str) -> bool:
    """Whether another word stands in the place of a known one, on a seal that otherwise reads the same.

    A word that is only missing, or much like the known one, is more likely a faint imprint, and many
    differences are more likely a bad reading.
    """
    new, missing = differences(read, known)
    if len(new) != 1 or len(missing) != 1 or len(lasting_words(known)) < 2:
        return False
    # A word that each reading merely lacks is no substitution, so the two must stand in the same place.
    in_place = _neighbours(read, new[0]) & _neighbours(known, missing[0])
    return bool(in_place) and Levenshtein.normalized_distance(new[0], missing[0]) >= _OTHER_WORD


def reads_as(read: str, known: str) -> bool:
    """Whether an imprint has all the words of a known seal, and no other."""
    return len(lasting_words(known)) > 1 and differences(read, known) == ([], [])


def _neighbours(text: str, word: str) -> set[tuple[int, str]]:
    """The words just before and after this one."""
    lasting = lasting_words(text)
    place = lasting.index(word)
    return {(step, lasting[place + step]) for step in (-1, 1) if 0 <= place + step < len(lasting)}
