"""The demo's mail: fictitious senders, a morning's letters, and rules to route them."""

import shutil
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from inkroute.names import REVIEW, Kind
from inkroute.samples.letters import DPI, Letter, Sender, design_sender, write_letter
from inkroute.samples.seals import Shape
from inkroute.values import Pixels

_SENDERS: dict[str, tuple[str, str, str, Shape]] = {
    "alderwick": ("Alderwick Legal", "Amelia Moreau", "4 Temple Row, Eastmere", "round"),
    "brightfen": ("Brightfen Energy", "Kenji Holloway", "90 Turbine Way, Northolme", "oval"),
    "corvane": ("Corvane Freight", "Sofia Lindqvist", "Quay 7, Port Selwick", "round"),
    "dunmarrow": ("Dunmarrow Council", "Rafael Okoye", "Town Hall, Dunmarrow", "round"),
    "elmsworth": ("Elmsworth Clinic", "Priya Baptiste", "12 Orchard Lane, Westhollow", "square"),
    "stranger": ("Quillon Trading", "Walter Zeigler", "33 Market Yard, Farrowby", "oval"),
}

_THANKS = (
    "Please quote the subject of this letter in any reply. If anything here is unclear, our office is "
    "open on weekdays from nine until five, and we shall be glad to help."
)
_SEALED: tuple[Kind, ...] = ("logo", "seal", "signature")

# File name, sender, the destination that the rules should choose, and the letter.
_MAIL: tuple[tuple[str, str, str, Letter], ...] = (
    ("01-contract.pdf", "alderwick", "legal", Letter("Lease of the riverside warehouse", (
        "We enclose the lease as agreed at our meeting. It runs for five years from 1 June, and "
        "either party may end it after the third year by giving six months' notice in writing.",
        "Our client has signed both copies. Please sign them too, keep one, and return the other to us.",
        _THANKS), marks=_SEALED)),
    ("02-invoice.png", "brightfen", "accounts", Letter("Invoice 20418", (
        "This invoice covers the supply to your office in February. Payment is due within thirty days.",),
        (("Electricity, 18,400 kWh", 3864.0), ("Standing charge", 92.4), ("Meter service", 45.0)), _SEALED)),
    ("03-delivery.tif", "corvane", "logistics", Letter("Delivery of consignment 7731", (
        "Your four containers have cleared customs and will leave the port on Thursday morning. Please have "
        "the loading bay free from ten o'clock, with someone there who may sign for the goods.",
        _THANKS), marks=_SEALED)),
    ("04-permit.jpg", "dunmarrow", "facilities", Letter("Permit to extend the loading bay", (
        "The council has considered your application and grants the permit. Work must begin within "
        "two years, and may be carried out only on weekdays between eight and six.",
        "Keep this letter on the site for as long as the work lasts, and show it to any inspector who asks.",
        _THANKS), marks=_SEALED)),
    ("05-health-checks.pdf", "elmsworth", "personnel", Letter("Annual health checks", (
        "It is nearly a year since we last saw your warehouse staff. We can offer appointments throughout "
        "the second week of April, either here or at your own premises.",
        _THANKS))),
    ("06-reminder.tif", "brightfen", "accounts", Letter("Reminder: invoice 20177", (
        "Our records show that the invoice for January is still open. If you have paid in the last few "
        "days, please accept our thanks and disregard this letter.",),
        (("Invoice 20177", 4120.8), ("Interest", 12.6)))),
    ("07-unsigned-contract.pdf", "alderwick", REVIEW, Letter("Agreement for maintenance services", (
        "We enclose the agreement for the upkeep of your lifts and doors. It takes effect when "
        "both parties have signed, and is renewed each year unless either gives notice.",
        _THANKS), marks=("logo",))),
    ("08-stranger.jpg", "stranger", REVIEW, Letter("An introduction", (
        "We have not written to you before. Our firm supplies packing materials across the region, and we "
        "should welcome the chance to quote for your needs in the coming year.",
        _THANKS), marks=_SEALED)),
)  # fmt: skip

_ENROLLED: dict[str, tuple[Kind, ...]] = {
    "alderwick": _SEALED,
    "brightfen": _SEALED,
    "corvane": _SEALED,
    "dunmarrow": _SEALED,
    "elmsworth": ("logo", "signature"),
}

_RULES = """\
# The first rule that fits decides. Mail that fits none goes to review.
rules:
  - name: unsigned contracts
    when: {logo: alderwick, absent: signature}
    to: review

  - name: signed contracts
    when: {signature: amelia-moreau}
    to: legal

  - name: energy bills
    when: {logo: brightfen}
    to: accounts

  - name: deliveries
    when: {logo: corvane}
    to: logistics

  - name: permits
    when: {seal: dunmarrow}
    to: facilities

  - name: staff health
    when: {logo: elmsworth}
    to: personnel
"""

DEPARTMENTS = {
    "alderwick": "legal",
    "brightfen": "accounts",
    "corvane": "logistics",
    "dunmarrow": "facilities",
    "elmsworth": "personnel",
}

_EARLIER_LETTER = Letter(
    "Our opening hours",
    ("From next month our office closes at four on Fridays. The other days stay as they are.", _THANKS),
    marks=_SEALED,
    date="6 January 2025",
)

_ARCHIVED = (
    ("Our summer holidays", "Our office is closed for the first two weeks of August."),
    ("Your new contact", "From next week a colleague takes over your file, and will write to you herself."),
    ("Our annual survey", "We should be grateful if you would tell us how we have served you this year."),
)

# Mail that marks alone cannot route.
_MAIL_BY_PRINT: tuple[tuple[str, str, str, Letter], ...] = (
    ("09-no-marks.tif", "corvane", "logistics", Letter("Consignment 7740 is delayed", (
        "High winds have closed the port. We expect to deliver your two containers on Monday.",), marks=())),
    ("10-reference.png", "brightfen", "personnel", Letter("Confidential: request for a reference", (
        "One of your former engineers has applied to us, and gives your name as a referee.", _THANKS))),
)  # fmt: skip

_CLAIM = ("11-claim.tif", "claims", Letter("Claim MC 2025/004711", (
    "Your van reversed into our gate on 3 March. We now have the builder's estimate, which comes to less "
    "than we had feared, and should be glad to hear when the work may begin.", _THANKS)))  # fmt: skip

_CLAIMS = """\
Open claims, March 2025

Claim no.;Department;Handler;Reserve
MC-2025-004710;Claims;Desk 1;900.00
MC-2025-004711;Claims;Desk 2;2400.00
PL-2025-000815;Legal;Desk 4;15000.00
"""

_EXCEPTIONS = """\
# Mail goes to its sender's department, unless one of these rules fits.
rules:
  - name: unsigned contracts
    when: {sender: alderwick, absent: signature}
    to: review

  - name: confidential letters
    when: {sender: brightfen, text: confidential}
    to: personnel
"""


def write_senders(folder: Path) -> dict[str, str]:
    """Add one earlier letter of each of `DEPARTMENTS` as `senders/<name>.png`, and `exceptions.yaml`.

    Also adds to `mail/` the letters that need their print read, and returns where each should go.
    """
    rng = np.random.default_rng(1)
    for key in DEPARTMENTS:
        _save(write_letter(_sender(key), _EARLIER_LETTER, rng)[0], folder / "senders" / f"{key}.png")
    for file, key, _, letter in _MAIL_BY_PRINT:
        _save(write_letter(_sender(key), letter, rng)[0], folder / "mail" / file)
    (folder / "exceptions.yaml").write_text(_EXCEPTIONS, encoding="utf-8")
    return {file: destination for file, _, destination, _ in _MAIL_BY_PRINT}


def write_claims(folder: Path) -> dict[str, str]:
    """Add `claims.csv`, and to `mail/` a stranger's letter that quotes one. Returns where that should go."""
    file, destination, letter = _CLAIM
    stranger = design_sender(
        np.random.default_rng(2), "Hartwell Nurseries", "Nora Pemberton", "Mill Lane, Ashcombe"
    )
    _save(write_letter(stranger, letter, np.random.default_rng(2))[0], folder / "mail" / file)
    (folder / "claims.csv").write_text(_CLAIMS, encoding="utf-8")
    return {file: destination}


def write_sorted(folder: Path, expected: Mapping[str, str]) -> None:
    """Add `sorted/<department>/`, with three earlier letters of each sender but the lawyers, to learn from.

    `later/` has the `expected` letters of `mail/` in the same form, for a trial.
    """
    rng = np.random.default_rng(3)
    for key, department in DEPARTMENTS.items():
        for subject, text in _ARCHIVED if department != "legal" else ():
            # Circulars are not signed. One person's signed letters would teach that person, and not the firm.
            marks = _SEALED if subject == "Your new contact" else ("logo", "seal")
            letter = replace(_EARLIER_LETTER, subject=subject, paragraphs=(text, _THANKS), marks=marks)
            name = f"{key}-{subject.split()[-1]}.tif"
            _save(write_letter(_sender(key), letter, rng)[0], folder / "sorted" / department / name)
    for file, destination in expected.items():
        (folder / "later" / destination).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(folder / "mail" / file, folder / "later" / destination / file)


def write_demo(folder: Path, seed: int = 0) -> dict[str, str]:
    """Write `gallery/<kind>/<name>/1.png`, `mail/*` and `rules.yaml`; return where each letter should go.

    The senders are always the same. `seed` chooses the imprints, and no two of them are alike.
    """
    rng = np.random.default_rng(seed)
    senders = {key: _sender(key) for key in _SENDERS}
    for key, kinds in _ENROLLED.items():
        sender = senders[key]
        for kind in kinds:
            name = sender.writer.name.lower().replace(" ", "-") if kind == "signature" else key
            sample = np.pad(sender.mark(kind, rng), ((6, 6), (6, 6), (0, 0)), constant_values=255)
            _save(sample, folder / "gallery" / kind / name / "1.png")
    for file, key, _, letter in _MAIL:
        _save(write_letter(senders[key], letter, rng)[0], folder / "mail" / file)
    (folder / "rules.yaml").write_text(_RULES, encoding="utf-8")
    return {file: destination for file, _, destination, _ in _MAIL}


def _sender(key: str) -> Sender:
    return design_sender(np.random.default_rng(list(key.encode())), *_SENDERS[key])


def _save(pixels: Pixels, path: Path) -> None:
    """As the device that makes such files would: a TIFF is bilevel, and a JPEG is on tinted paper."""
    path.parent.mkdir(parents=True, exist_ok=True)
    image = Image.fromarray(pixels)
    if path.suffix == ".tif":
        bilevel = image.convert("L").point(lambda level: 255 * (level > 185), "1")
        bilevel.save(path, compression="group4", dpi=(DPI, DPI))
    elif path.suffix == ".jpg":
        tinted = Image.fromarray((pixels * np.array([0.98, 0.97, 0.93], np.float32)).astype(np.uint8))
        tinted.rotate(0.6, Image.Resampling.BICUBIC, fillcolor=(249, 247, 237)).save(
            path, quality=80, dpi=(DPI, DPI)
        )
    elif path.suffix == ".pdf":
        # With no date of writing in it, the same seed gives the same bytes.
        image.save(path, resolution=DPI, quality=90, creationDate=time.gmtime(0), modDate=time.gmtime(0))
    else:
        image.save(path, dpi=(DPI, DPI))
