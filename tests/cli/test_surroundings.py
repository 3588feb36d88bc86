"""Paths, shells and environments as users have them. Windows and macOS are only imitated."""

import ntpath
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import osa_runner as api
from osa_runner.catalog.resolve import available
from osa_runner.cli import main
from osa_runner.tuning import campaign_file
from support import ROOT, osa, osa_json

QUICK = ("-a", "iia-rnd-rnd", "--iterations", 50, "--seeds", 1)
CAMPAIGN = 'instances = ["small"]\nalgorithms = ["iia-rnd-rnd"]\niterations = 50\nseeds = 1\n'

pytestmark = pytest.mark.filterwarnings("ignore::osa_runner.OsaWarning")


@pytest.fixture
def files():
    Path("data").mkdir()
    for name, bundled in zip("abc", ("small", "medium", "tight"), strict=True):
        shutil.copy(available()[bundled], f"data/{name}.txt")
    return ["data/a.txt", "data/b.txt", "data/c.txt"]


def planned(*words):
    return [row["instance"] for row in osa_json("run", *words, "--dry-run")]


@pytest.mark.slow
def test_the_files_of_an_unquoted_glob_are_all_instances(files):
    assert planned("-i", *files[:2], *QUICK) == ["a", "b"]
    assert planned(*QUICK, "--instance", *files) == ["a", "b", "c"]
    assert planned(*files, *QUICK) == ["a", "b", "c"]
    assert planned("-i", "small", "medium", *QUICK) == ["small", "medium"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["c.toml", "campaign.txt"])
def test_a_campaign_file_after_them_is_still_the_campaign(files, name):
    Path(name).write_text(CAMPAIGN)
    assert planned("-i", *files[:2], name) == ["a", "b"]


@pytest.mark.slow
def test_unquoted_test_instances_stay_held_out(files):
    rows = osa_json("tune", "-i", files[0], "--test", *files[1:], *QUICK, "--trials", 1)
    assert [row["instance"] for row in rows] == ["b", "c"]


def test_an_instance_is_not_read_as_a_campaign_file(files):
    with pytest.raises(api.InputError, match="an instance, not a campaign file"):
        api.run(files[0], algorithms="iia-rnd-rnd")


def test_typer_is_told_not_to_expand_globs_on_windows(monkeypatch):
    calls = []
    monkeypatch.setattr(main, "app", lambda **options: calls.append(options))
    monkeypatch.setattr(main.interrupts, "listen", lambda: None)
    monkeypatch.setattr(main, "gc", SimpleNamespace(set_threshold=id, freeze=list))
    main.main()
    assert calls[0]["windows_expand_args"] is False


@pytest.mark.slow
def test_commands_that_take_files_expand_globs_themselves():
    for seed in range(2):
        api.solve("small", "allocate-rnd-rnd", seed=seed, file=f"p{seed}.csv", db=f"s{seed}.db")
    assert len(osa_json("runs", "import", "small", "p*.csv")) == 2
    assert [row["added"] for row in osa_json("db", "merge", "s?.db")] == [1, 1]
    assert api.merge("s?.db", db="other.db").source.tolist() == ["s0.db", "s1.db"]
    Path("p0.csv").rename("p[1].csv")
    assert api.show(api.import_runs("small", "p[1].csv", "x").id[0])["note"].endswith("p[1].csv")
    assert "q*.csv: no such file" in osa("runs", "import", "small", "q*.csv", status=2).stderr


@pytest.fixture
def home(monkeypatch, tmp_path):
    (folder := tmp_path / "home").mkdir()
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("OSA_DB", "~/runs.db")
    (folder / "c.toml").write_text(CAMPAIGN)
    return folder


WRITTEN = ["c.toml", "p.csv", "plot.svg", "r.html", "runs.db", "s.txt", "t.csv", "tuned.toml"]


@pytest.mark.slow
def test_a_tilde_is_the_home_folder_in_every_commands_paths(home):
    osa("instances", "generate", "--entities", 9, "-o", "~/s.txt", "--planted", "~/p.csv")
    osa("run", "~/c.toml", "-i", "~/s.txt", "--start=~/p.csv")
    osa("show", 1, "-o", "~/p.csv")
    osa("evaluate", "~/s.txt", "~/p.csv")
    osa("runs", "import", "~/s.txt", "~/p.csv")
    osa("export", "~/t.csv")
    osa("plot", "components", "-o", "~/plot.svg")
    osa("report", "-o", "~/r.html")
    osa("tune", "~/c.toml", "--trials", 1, "-o", "~/tuned.toml")
    assert sorted(path.name for path in home.glob("[!.]*")) == WRITTEN


@pytest.mark.slow
def test_a_tilde_is_the_home_folder_in_every_functions_paths(home):
    api.solve("small", "allocate-rnd-rnd", file="~/p.csv")
    api.run("~/c.toml", start="~/p.csv")
    api.show(1, file="~/s.txt")
    api.evaluate("small", "~/p.csv", start="~/p.csv")
    api.import_runs("small", "~/p.csv")
    api.export("~/t.csv")
    api.plot("components", "~/plot.svg")
    api.report("~/r.html")
    api.tune("~/c.toml", trials=1, file="~/tuned.toml")
    assert sorted(path.name for path in home.glob("[!.]*")) == WRITTEN


@pytest.mark.slow
def test_a_name_that_only_begins_with_a_tilde_is_a_name():
    api.solve("small", "allocate-rnd-rnd", file="~draft.csv")
    Path("c.toml").write_text(f'{CAMPAIGN}start = "~draft.csv"\n')
    assert api.run("c.toml").moved.notna().all()


@pytest.mark.slow
def test_file_names_need_not_be_utf_8():
    name = os.fsdecode(b"B\xfcro")
    shutil.copy(available()["small"], f"{name}.txt")
    Path(f"{name}.toml").write_text(CAMPAIGN)
    run = ("run", f"{name}.toml", "-i", f"{name}.txt", "--db", f"{name}.db")
    osa(*run)
    db = {"db": f"{name}.db"}
    api.show(1, file=f"{name}.csv", **db)
    osa("runs", "import", f"{name}.txt", f"{name}.csv", "-p", f"by={name}", "--db", f"{name}.db")
    assert api.show(2, **db)["note"] == "imported from B?ro.csv"
    assert api.campaigns(**db).name[0] == api.runs(**db).instance[0] == "B?ro"
    assert api.verify(**db).empty
    for suffix in ("csv", "json", "md", "parquet"):
        assert api.export(f"{name}-runs.{suffix}", per_run=True, **db) == 2
    api.report(f"{name}.html", title=name, **db)
    assert "B?ro.txt" in Path(f"{name}.html").read_text()


@pytest.mark.slow
def test_figures_need_no_notebooks_back_end():
    api.solve("small", "iia-rnd-rnd")
    env = os.environ | {"MPLBACKEND": "a_notebooks_back_end"}
    osa("plot", "components", "-o", "figure.png", env=env)
    osa("report", env=env)
    script = "import osa_runner; osa_runner.plot('components'); import matplotlib as m"
    command = [sys.executable, "-c", f"{script}; print(m.get_backend())"]
    assert subprocess.check_output(command, env=env | {"MPLBACKEND": "pdf"}).strip() == b"pdf"


@pytest.mark.slow
def test_a_tuned_campaign_names_a_file_on_another_drive_in_full(monkeypatch):
    monkeypatch.setattr(campaign_file, "os", SimpleNamespace(path=ntpath, sep="\\"))
    file = PureWindowsPath(r"D:\data\site.txt")
    assert campaign_file.seen_from(PureWindowsPath(r"C:\out"), file) == "D:/data/site.txt"
    assert campaign_file.seen_from(PureWindowsPath(r"D:\out"), file) == "../data/site.txt"


@pytest.mark.slow
def test_a_tuned_campaign_in_a_linked_folder_finds_its_instances(files):
    Path("scratch/deep").mkdir(parents=True)
    Path("out").symlink_to("scratch/deep")
    osa("tune", "-i", *files[:2], *QUICK, "--trials", 1, "-o", "out/tuned.toml")
    assert planned("out/tuned.toml") == ["b"]  # the one that was held out


@pytest.mark.parametrize(
    ("system", "machine", "allowed"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_an_intel_mac_gets_a_numba_that_has_a_wheel(system, machine, allowed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    where = {"sys_platform": system, "platform_machine": machine}
    limits = [
        requirement.specifier
        for requirement in map(Requirement, project["dependencies"])
        if requirement.name == "numba"
        and (not requirement.marker or requirement.marker.evaluate(where))
    ]
    assert all("0.62.1" in limit for limit in limits)
    assert all("0.63.0" in limit for limit in limits) == allowed
