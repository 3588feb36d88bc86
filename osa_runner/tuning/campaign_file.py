"""Writing the campaign file for a tuned algorithm."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

import tomli_w

from osa_runner.campaign.plan import settings_of
from osa_runner.campaign.spec import Spec
from osa_runner.files import write_text


def write_campaign(
    spec: Spec, files: Sequence[str], folder: Path, comment: str, path: Path
) -> None:
    """Paths, which started at the current folder or at `folder`, now start at the new file."""

    def moved(text: str, origin: Path) -> str:
        if not os.path.exists(origin / text) or Path(text).is_absolute():  # noqa: PTH110
            return text
        relative = Path(os.path.relpath(origin / text, path.parent)).as_posix()
        return f"./{relative}" if text.startswith("./") else relative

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
    write_text(path, f"# {comment}\n{tomli_w.dumps(document)}")
