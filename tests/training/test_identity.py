from random import Random

import numpy as np

from inkroute.methods import Method
from inkroute.models import Models
from inkroute.senders.compare.levels import AGAINST, FOR
from inkroute.senders.model import PRIORS, Linkage
from inkroute.training import identity
from inkroute.training.identity.draws import Matcher, draw
from inkroute.training.identity.fitting import Tally
from inkroute.training.identity.generated import generate_documents
from inkroute.training.job import Job


def test_the_shipped_model_has_a_weight_for_every_level():
    assert set(Linkage.load(Models()).weights) == {*FOR, *AGAINST, *PRIORS}


def test_a_short_fit_tells_senders_from_strangers_in_mail_that_it_has_not_seen(tmp_path):
    identity.train(Job(tmp_path, tmp_path, effort=0.15, report=lambda _: None))
    linkage = Linkage.load(Models(tmp_path))
    assert min(linkage.weights[level] for level in FOR) >= 0 >= max(linkage.weights[n] for n in AGAINST)
    unseen = draw(
        generate_documents(Random(5), 60), Matcher(Method()), np.random.default_rng(0), sparse=False
    )
    tally = Tally.of([(list(unseen), linkage)])
    assert tally.right > 0.5 * tally.known
    assert tally.wrong < 0.03 * tally.right
