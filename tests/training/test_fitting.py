from inkroute.training.job import Job
from tests import needs


def test_a_fit_resumes_from_its_own_checkpoint_and_not_from_that_of_another_network_or_seed(tmp_path):
    torch, fit = needs.module("torch"), needs.module("inkroute.training.networks").fit

    def resumes(width, seed=0):
        network, lines = torch.nn.Linear(width, 1), []
        job = Job(tmp_path, tmp_path, seed, report=lines.append)
        fit(job, "line", network, lambda _: network(torch.ones(width)).float().sum(), steps=2, rate=0.1)
        return "resuming" in lines[0]

    assert [resumes(3), resumes(3), resumes(4), resumes(4, seed=1)] == [False, True, False, False]
