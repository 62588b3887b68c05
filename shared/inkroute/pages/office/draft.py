"""What a reader has found in a file so far, and the limits on it."""

import io
from collections.abc import Iterable, Mapping, Sequence

from inkroute.errors import InputError
from inkroute.pages import sniff
from inkroute.pages.limits import Budget
from inkroute.pages.office.layout import PIXELS_A_POINT, USUAL_POINTS, Align, Block, Figure, Paragraph, Table
from inkroute.pages.pictures.picture import FORMS, Picture
from inkroute.pages.wrappers.members import Member

_SPACER_POINTS = 12
_LOGO_AREA = 25 * (72 / 2.54) ** 2
"""25 square centimetres, in points."""
_POINTS_A_PIXEL = 72 / 96


class Draft:
    """`members` are files inside this one, and `unread` says what else in it cannot be read."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.body: list[Block] = []
        self.foot: list[Block] = []
        self.members: list[Member] = []
        self.unread: set[str] = set()
        self.in_margin = False
        """Whether a header or a footer is being read."""

    def paragraph(self, text: str, points: float = USUAL_POINTS, align: Align = "left") -> Paragraph:
        self.budget.count("characters", len(text) + 1)
        self.budget.count("paragraphs")
        return Paragraph(text, points, align)

    def table(self, rows: Iterable[Mapping[int, Sequence[Block]]]) -> Table:
        """From each row's cells by their column. Empty rows and columns are left out."""
        filled = [cells for row in rows if (cells := {n: cell for n, cell in row.items() if cell})]
        columns = sorted({column for row in filled for column in row})
        self.budget.count("cells", len(filled) * len(columns))
        return Table([[row.get(column, ()) for column in columns] for row in filled])

    def grid(self, rows: Iterable[Mapping[int, str]]) -> Table:
        return self.table({n: [self.paragraph(text, 9)] for n, text in row.items() if text} for row in rows)

    def figure(self, data: bytes, size: tuple[float, float], align: Align = "left") -> list[Block]:
        """A picture, if it can be read. `size` is in points, and zero where the file does not give it."""
        if 0 < min(size) < _SPACER_POINTS:
            return []
        self.budget.count("pictures")
        file = io.BytesIO(data)
        form = sniff.format_of(file)
        if form in ("TIFF", "HEIC", "PDF"):
            self.members.append(Member("picture", data))
        elif form in FORMS and (picture := _picture(file, form)):
            self.budget.count("pixels in pictures", picture.size[0] * picture.size[1])
            sides = size if min(size) > 0 else [side * _POINTS_A_PIXEL for side in picture.size]
            width, height = (max(round(side * PIXELS_A_POINT), 1) for side in sides)
            return [Figure(picture, width, height, align)]
        elif not (self.in_margin or 0 < size[0] * size[1] < _LOGO_AREA):
            self.unread.add("a picture")
        return []


def _picture(file: io.BytesIO, form: str) -> Picture | None:
    try:
        return Picture(file, form)
    except InputError:
        return None
