from contextlib import closing
from dataclasses import replace

from inkroute import pipeline
from inkroute.mailroom.archive import mark_search, reindexing
from inkroute.mailroom.directory import gallery_index
from inkroute.mailroom.flow import step_runner
from inkroute.mailroom.services import Services
from tests.mailroom.desk import CONTRACT, DELIVERY, REMINDER


def by_the_papers(desk):
    return closing(Services(replace(desk.services.settings, method="paper")))


def test_a_mark_that_was_never_enrolled_finds_its_page_first(desk):
    for name in (CONTRACT, REMINDER, DELIVERY):
        desk.ingest(name)
    hits = mark_search.search(desk.services, "logo", desk.crop("logo", "brightfen"))
    assert hits[0].source == REMINDER
    assert len({(hit.id, hit.page) for hit in hits}) == len(hits) == 3
    assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)


def test_another_model_sees_stored_marks_only_after_reindex(desk):
    desk.ingest(REMINDER)
    crop = desk.crop("logo", "brightfen")
    with by_the_papers(desk) as paper:
        assert mark_search.search(paper, "logo", crop) == []
        assert "inkroute reindex" in reindexing.reindex_warning(paper, "logo")
        assert all(reindexing.reindex(paper, "logo"))
        assert [hit.source for hit in mark_search.search(paper, "logo", crop)] == [REMINDER]
        assert reindexing.reindex_warning(paper, "logo") is None


def test_another_model_describes_the_samples_again_from_their_crops(desk):
    desk.enrol("logo", "corvane")
    sample = desk.enrol("logo", "brightfen")
    with by_the_papers(desk) as paper:
        gallery = paper.galleries.of("logo")
        assert gallery.samples([sample.id])[0].descriptor.model == paper.method.recogniser("logo").model
        assert (
            pipeline.name(paper.method, "logo", desk.crop("logo", "brightfen"), gallery).sample == sample.id
        )


def test_a_worker_on_another_model_never_compares_with_what_pruning_described(desk):
    desk.enrol("logo", "brightfen")
    (step,) = desk.run_until("logo", desk.submit().steps)
    with by_the_papers(desk) as paper:
        assert [each.stage for each in step_runner.run(paper, step).follow] == ["routing"]
    assert {row.candidates[0][0] for row in desk.rows("marks") if row.kind == "logo"} == {"brightfen"}


def test_a_shortlist_may_be_larger_than_the_cache_of_descriptors(desk, monkeypatch):
    monkeypatch.setattr(gallery_index, "_CACHED_DESCRIPTORS", 1)
    ids = [desk.enrol("logo", name).id for name in ("alderwick", "brightfen", "corvane")]
    for _ in range(2):
        assert [sample.id for sample in desk.services.galleries.of("logo").samples(ids)] == ids
