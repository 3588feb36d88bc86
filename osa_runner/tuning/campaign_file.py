"""Writing the campaign file for a tuned algorithm."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

import tomli_w

from osa_runner.campaign.plan import settings_of
from osa_runner.campaign.spec.model import Spec
from osa_runner.errors import encodable, warn
from osa_runner.files import write_text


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
    spec: Spec, files: Sequence[str], folder: Path, comment: str, path: Path
) -> None:
    """Paths, which started at the current folder or at `folder`, now start at the new file."""

    def moved(text: str, origin: Path) -> str:
        if not os.path.exists(origin / text) or Path(text).is_absolute():  # noqa: PTH110
            return text
        found = seen_from(path.parent, origin / text)
        return f"./{found}" if text.startswith("./") and not os.path.isabs(found) else found  # noqa: PTH117

    settings = {key: value for key, value in settings_of(spec).items() if value}
    (entry,) = settings["algorithms"]
    entry["params"] = {name: value for name, (value,) in entry["params"].items()}
    if "python" in entry:
        file, _, attribute = entry["python"].rpartition(":")
        entry["python"] = f"{moved(file, folder)}:{attribute}"
    for key in entry.keys() & {"command", "files"}:
        entry[key] = [moved(text, folder) if text else text for text in entry[key]]
    if spec.start:
        settings["start"] = moved(str(spec.start), Path())
    document = {"instances": [moved(file, Path()) for file in files], "seeds": 20} | settings
    text = tomli_w.dumps(document)
    if encodable(text) != text:
        warn(f"{path} has ? in a name that is not UTF-8, which TOML cannot hold; rename that file")
    write_text(path, f"# {comment}\n{text}")
