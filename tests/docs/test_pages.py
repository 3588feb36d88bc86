"""The manual points at things that exist, and its hand-written reference leaves nothing out."""

import dataclasses
import inspect
import re
import tomllib

import pytest

import osa_runner
from osa_runner import plugin
from osa_runner.campaign.spec import reader
from osa_runner.services.algorithms import list_algorithms
from support import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "instances/README.md"]
every_page = pytest.mark.parametrize(
    "page", sorted(PAGES), ids=lambda page: page.relative_to(ROOT).as_posix()
)


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def anchors(page):
    """As GitHub makes them from headings. MkDocs checks its own, but does not see the READMEs."""
    headings = re.findall(r"^#+ (.*)", read(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def section(page, heading):
    """The text from this heading to the next."""
    return read(f"docs/reference/{page}").split(f"# {heading}\n")[1].split("\n#")[0]


def described(text):
    """The names in code font in the first column of the text's tables."""
    first_cells = " ".join(re.findall(r"^\|([^|]*)\|", text, re.M))
    return set(re.findall(r"`(\w+)[^`]*`", first_cells))


def cells(text, name):
    """The rest of the table row that begins with this name."""
    row = re.search(rf"^\| `{name}` \|(.*)\|$", text, re.M)
    assert row, f"the reference needs a row for {name}"
    return [cell.strip() for cell in row[1].split("|")]


@every_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@every_page
def test_the_source_files_that_a_page_names_exist(page):
    for path in re.findall(r"`((?:osa_runner|campaigns|examples|tests)/[\w./*-]*)`", read(page)):
        assert list(ROOT.glob(path)), path


@pytest.mark.parametrize(
    "algorithm", list_algorithms().rows, ids=lambda algorithm: algorithm["name"]
)
def test_each_algorithm_is_described_with_its_parameters_and_their_defaults(algorithm):
    name, page = algorithm["name"], read("docs/reference/algorithms.md")
    parts = [part for part in page.split("\n## ") if f"\n| `{name}` |" in part]
    assert parts, f"docs/reference/algorithms.md needs a row for {name}"
    row, introduction = " ".join(cells(parts[0], name)), parts[0].split("\n|")[0]
    assert (algorithm["budget"] or "") in row
    for parameter in algorithm["help"]:
        assert all(cells(page, parameter)[column] for column in (0, -1))
    for parameter, default in algorithm["params"].items():
        assert f"`{parameter}`" in row + introduction
        shown = re.sub(r"(?<=\d),(?=\d)", "", cells(page, parameter)[0])
        assert re.search(rf"(?<![\d.]){re.escape(str(default))}(?![\d.])", shown), parameter


def test_each_key_of_a_campaign_file_is_described():
    page = "campaign-files.md"
    assert described(section(page, "Keys of the campaign")) == set(reader._CAMPAIGN)
    assert described(section(page, "Keys of an algorithm")) == set(reader._ENTRY)
    (example,) = re.findall(r"```toml\n(.*?)```", read(f"docs/reference/{page}"), re.S)
    (override,) = tomllib.loads(example)["overrides"]
    assert described(section(page, "Keys of an override")) == set(override)


@pytest.mark.parametrize("name", plugin.__all__)
def test_each_public_name_of_plugin_is_described_with_its_members(name):
    kind = getattr(plugin, name)
    members = set(vars(kind)) | set(re.findall(r"self\.(\w+)", inspect.getsource(kind)))
    if dataclasses.is_dataclass(kind):
        members |= {field.name for field in dataclasses.fields(kind)}
    mentioned = set(re.findall(r"`(\w+)", section("own-algorithm.md", f"`{name}`")))
    assert {member for member in members if not member.startswith("_")} <= mentioned


def test_each_public_name_of_moves_is_described():
    # Read from the source, since importing the module would compile it.
    public = re.findall(r'"(\w+)"', read("osa_runner/moves.py").split("__all__")[1])
    assert described(section("own-algorithm.md", "`osa_runner.moves`")) == set(public)


def test_the_citation_names_this_release():
    assert f"\nversion: {osa_runner.__version__}\n" in read("CITATION.cff")
