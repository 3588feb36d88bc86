"""Writing the campaign file for a tuned algorithm."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import tomli_w

from osa_runner.campaign.spec.model import Spec
from osa_runner.campaign.spec.settings import settings_of
from osa_runner.errors import encodable, warn
from osa_runner.files import write_text
from osa_runner.solvers.algorithm import Algorithm
from osa_runner.tuning.tuner import Tuned

_SEEDS = 20
"""How many seeds the campaign has. They begin with those of the tuning's own test."""


def seen_from(folder: Path, file: Path) -> str:
    """The file's path from the folder; its full path, if they are on different Windows drives.

    Folders are resolved first, because `..` leaves a linked folder from where it really is.
    """
    full = os.path.join(os.path.realpath(file.parent), file.name)  # noqa: PTH118
    try:
        return os.path.relpath(full, os.path.realpath(folder)).replace(os.sep, "/")
    except ValueError:
        return full.replace(os.sep, "/")


def write_campaign(
    training: Spec, held_out: Sequence[str], tuned: Tuned, folder: Path, path: Path
) -> None:
    """The winner on held-out instances and unused seeds. A comment names the training instances.

    Paths, which started at the current folder or at `folder`, now start at the new file.
    """
    spec = replace(training, entries=[tuned.entry])

    def moved(text: str, origin: Path) -> str:
        if not os.path.exists(origin / text) or Path(text).is_absolute():  # noqa: PTH110
            return text
        found = seen_from(path.parent, origin / text)
        return f"./{found}" if text.startswith("./") and not os.path.isabs(found) else found  # noqa: PTH117

    settings = {key: value for key, value in settings_of(spec).items() if value}
    (entry,) = settings["algorithms"]
    entry["params"] = {name: value for name, (value,) in entry["params"].items()}
    if "python" in entry and not all(map(os.path.exists, tuned.entry.algorithm.files)):
        entry["python"] = f"{_write_code(tuned.entry.algorithm, path)}/{entry['python']}"
    elif "python" in entry:
        file, _, attribute = entry["python"].rpartition(":")
        entry["python"] = f"{moved(file, folder)}:{attribute}"
    for key in entry.keys() & {"command", "files"}:
        entry[key] = [moved(text, folder) if text else text for text in entry[key]]
    if spec.start:
        settings["start"] = moved(str(spec.start), Path())
    instances = [moved(file, Path()) for file in held_out]
    trained_on = [moved(file, Path()) for file in training.instances]
    seeds = f"{tuned.first_test_seed}-{tuned.first_test_seed + _SEEDS - 1}"
    text = _heading(tuned.conclusion, trained_on, instances)
    text += tomli_w.dumps({"instances": instances, "seeds": seeds} | settings)
    if encodable(text) != text:
        warn(f"{path} has ? in a name that is not UTF-8, which TOML cannot hold; rename that file")
    write_text(path, text)


def _heading(conclusion: str, trained_on: Sequence[str], instances: Sequence[str]) -> str:
    kept_apart = (
        "This campaign runs the instance that was trained on, so only its seeds are held out."
        if trained_on == instances
        else "This campaign runs held-out instances and seeds alone. It leaves out these:"
    )
    listed = tomli_w.dumps({"trained_on": trained_on}).rstrip().split("\n")
    return "".join(f"# {line}\n" for line in (conclusion, kept_apart, *listed)) + "\n"


def _write_code(algorithm: Algorithm, campaign_file: Path) -> str:
    """Give the code of a notebook's or script's function a folder, and return the folder's name."""
    folder = campaign_file.with_name(f"{campaign_file.stem}-code")
    for name, content in (algorithm.code({}) if algorithm.code else {}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder.name
