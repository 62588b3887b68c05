from inkroute.training.job import Job
from tests import needs


def test_a_fit_resumes_from_its_own_checkpoint_and_passes_over_another_networks(tmp_path):
    torch, lines = needs.module("torch"), []
    from inkroute.training.networks.fitting import fit

    def resumes(width):
        lines.clear()
        network = torch.nn.Linear(width, 1)
        job = Job(tmp_path, tmp_path, report=lines.append)
        fit(job, "line", network, lambda _: network(torch.ones(width)).float().sum(), steps=2, rate=0.1)
        return "resuming" in lines[0]

    assert [resumes(3), resumes(3), resumes(4)] == [False, True, False]
