from inkroute.facts.fields.reading import FieldReader
from inkroute.models import Models
from inkroute.training import fields
from inkroute.training.job import Job


def test_a_short_fit_reads_papers_that_it_has_not_seen(tmp_path):
    fields.train(Job(tmp_path, tmp_path, effort=0.06, report=lambda _: None))
    reader, right = FieldReader(Models(tmp_path)), []
    for pages, truth, _, _ in map(fields.generate, range(10_000, 10_040)):
        read = reader.read(pages).fields
        right += [
            read[name].value in truth[name] for name in ("date", "total") if name in read.keys() & truth
        ]
    assert len(right) > 40
    assert sum(right) > 0.9 * len(right)
