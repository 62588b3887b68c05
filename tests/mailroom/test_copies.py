from concurrent.futures import ThreadPoolExecutor

from inkroute.mailroom.archive import erasing


def test_the_same_file_for_another_entity_is_a_document_of_its_own(desk):
    north, south = (desk.submit(metadata={"entity": name}) for name in ("north", "south"))
    assert south.new and south.steps
    assert (north.document.duplicate_of, south.document.duplicate_of) == (None, north.document.id)
    again = desk.submit(metadata={"entity": "south", "filename": "other.tif"})
    assert (again.new, again.document.id) == (False, south.document.id)
    assert desk.submit().new

    erasing.delete(desk.services, north.document.id, "ann")
    assert desk.document(south.document.id).duplicate_of is None
    assert desk.submit(metadata={"entity": "north"}).document.duplicate_of == south.document.id


def test_copies_that_arrive_together_are_one_document_for_each_entity(desk):
    with ThreadPoolExecutor(6) as pool:
        receipts = list(pool.map(lambda name: desk.submit(metadata={"entity": name}), "abcabc"))
    stored = desk.rows("documents")
    assert sorted(row.metadata["entity"] for row in stored) == ["a", "b", "c"]
    assert sum(each.new for each in receipts) == len(desk.objects()) == 3
    assert sum(row.duplicate_of is None for row in stored) == 1
