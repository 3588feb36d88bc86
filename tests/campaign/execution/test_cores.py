"""The cores that a campaign may use."""

import pytest

import osa_runner as api
from osa_runner.campaign.execution import cores
from osa_runner.campaign.execution.local import job_count


@pytest.fixture(autouse=True)
def _sixteen_cores(monkeypatch):
    monkeypatch.setattr(cores, "cpu_count", lambda: 16)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    monkeypatch.delenv("SLURM_CPUS_ON_NODE", raising=False)


@pytest.mark.parametrize(
    ("granted", "jobs"),
    [("4", 4), ("64", 16), *((garbage, 16) for garbage in ("", "0", "-2", "2.5", "4(x2)", "all"))],
)
@pytest.mark.parametrize("name", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"])
def test_the_default_number_of_jobs_keeps_within_the_grant(monkeypatch, name, granted, jobs):
    monkeypatch.setenv(name, granted)
    assert job_count(None) == job_count(-1) == jobs


def test_threads_count_against_the_least_grant(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "8")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    assert job_count(None, threads=2) == 2
    with pytest.raises(api.OsaError, match="only 4 cores"):
        job_count(None, threads=5)


@pytest.mark.slow
def test_timed_runs_beyond_the_grant_get_a_warning(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    with pytest.warns(api.OsaWarning, match="2 jobs share 1 core,"):
        api.run(instances="small", algorithms="anneal", seeds=1, time_limit=0.01, jobs=2)
