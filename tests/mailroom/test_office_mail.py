import sqlalchemy as sa

from inkroute.catalog.migrations import format4_rows
from inkroute.catalog.search.listing import Filter, listing
from inkroute.mailroom import analysis
from inkroute.mailroom.archive import images, stored_mail
from inkroute.mailroom.flow import local
from tests.catalog.rows import add_document
from tests.pages.office import cii, hybrid, mailed, ubl


def test_an_invoice_that_is_cut_out_of_a_message_keeps_its_xml_its_fields_and_its_words(desk):
    data = mailed(("a.xml", ubl()))
    local.ingest(desk.services, data, "a.eml", "test", split="auto")
    with desk.services.catalog.reading() as db:
        (part,) = listing(db, Filter(words="Quarzfeld 1.880,50"))
    assert images.original(desk.services, part.id) == ubl() and part.source == "a-p1.xml"
    assert stored_mail.read(desk.services, part.id).to_json()["fields"]["total"]["value"] == "1880.50"


def test_an_invoice_is_compared_with_its_xml_though_nothing_else_needs_its_text(desk):
    data = hybrid(cii(total="9520.00"))
    stored = local.ingest(desk.services, data, "a.pdf", "test").document
    for found in (stored, analysis.analyze(desk.services, data, "a.pdf")):
        assert [hold.reason for hold in found.route.holds] == ["mismatch"]


def test_file_names_that_an_earlier_release_stored_are_found_without_their_accents(desk):
    with desk.services.catalog.writing() as db:
        id_ = add_document(db, "Kündigung.pdf")
        db.execute(sa.text("UPDATE documents SET search_text = 'kündigung.pdf'"))
        format4_rows.fold_file_names(db)
        assert [each.id for each in listing(db, Filter(text="kundigung"))] == [id_]
