"""Small invoices as typed PDFs, which need no OCR."""

from inkroute.mailroom.directory import sender_examples
from inkroute.mailroom.flow import local
from tests.pages.made import pdf

HARBOUR = ("Harbour Tools Ltd", "14 Dock Road, Portby PB1 4XY", "VAT GB 980 7806 84")
QUILLON = ("Quillon Trading Ltd", "33 Market Yard, Farrowby FA2 9ZZ", "www.quillon.example")
_FONT = "/Resources << /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >>"


def bill(
    number="70411", net=500, *, title="Invoice", head=HARBOUR, date="3 February 2026", note="Thank you."
):
    """Its total is 1.2 times `net`, of which 100 are paid."""
    sums = {
        "Subtotal": net,
        "VAT 20%": net / 5,
        "Total": net * 1.2,
        "Deposit paid": 100,
        "Balance due": net * 1.2 - 100,
    }
    rows = [*((each, "") for each in head), ("", ""), (title, ""), ("Invoice no.", number), ("Date", date)]
    rows += [("Job", f"J-{number[::-1]}"), ("", ""), ("Brackets", f"{net:.2f}")]
    rows += [*((label, f"GBP {value:.2f}") for label, value in sums.items()), ("", ""), (note, "")]
    shown = (
        f"1 0 0 1 {x} {400 - 15 * row} Tm ({text}) Tj"
        for row, cells in enumerate(rows)
        for x, text in zip((25, 200), cells, strict=True)
    )
    return pdf(f"/MediaBox [0 0 298 420] {_FONT}", f"BT /F 8 Tf {' '.join(shown)} ET")


def teach(services, to="accounts"):
    sender_examples.add_sender(services, HARBOUR[0], [bill("100", 250)], "test", to=to)


def ingest(services, file, name="bill.pdf", **options):
    return local.ingest(services, file, name, "test", **options).document
