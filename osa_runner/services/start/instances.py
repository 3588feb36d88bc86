"""The instances that a form offers. A key stands for each, and is only ever looked up in a list."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from osa_runner.catalog import public
from osa_runner.catalog.instance_paths import read_instance_at
from osa_runner.catalog.resolve import available
from osa_runner.errors import NoDatabaseError, OsaError, collected_warnings, warn
from osa_runner.formats.instance.writer import instance_text
from osa_runner.natural_order import natural_key
from osa_runner.problem.instance import Instance
from osa_runner.services.uploads import FOLDER_NAME, Upload, Uploads
from osa_runner.store.backends.location import Db
from osa_runner.store.view import StoredInstance, open_view

PUBLIC_COUNT = len(public.PATHS)

_STORED, _UPLOADED = "stored-", "upload-"
"""How the keys of such instances begin. That of a bundled or public one is its name."""
_KEY_DIGITS = 16
"""Of a stored instance's digest. Unlike a row's id, it means the same in every database."""
_NOT_IN_A_DOWNLOAD = re.compile(r"[^\w.+ -]")
_LONGEST_STEM = 50

Origin = Literal["bundled", "public", "stored", "uploaded"]


@dataclass(frozen=True)
class Listed:
    """An instance that can be ticked."""

    key: str
    origin: Origin
    name: str
    entities: int
    rooms: int


@dataclass(frozen=True)
class Chosen:
    """An instance that is ticked."""

    key: str
    origin: Origin
    instance: Instance
    file: str | None = None
    """The name of the file that a command needs, unless it knows the instance by name."""
    warnings: Sequence[str] = ()
    """What its reader guessed or left out."""

    @property
    def is_folder(self) -> bool:
        """Whether it came as a building's CSV files."""
        return self.file == FOLDER_NAME and self.instance.names is not None


def upload_key(upload: Upload) -> str:
    """The key by which a form names it."""
    return _UPLOADED + upload.key


def listed_instances(db: Db, uploads: Uploads, keys: Sequence[str]) -> list[Listed]:
    """All that can be ticked, with the uploads among `keys`.

    A bundled or public one is not listed again as stored, unless `keys` name it that way.
    """
    found = list(_uploaded(uploads, keys))
    for name, path in available().items():
        try:
            found.append(_named(name, path))
        except OsaError as error:
            warn(f"{name} is left out: {error}")
    listed = [
        Listed(one.key, one.origin, one.instance.name, one.instance.entities, one.instance.rooms)
        for one in found
    ]
    named = {(one.key, one.instance.digest) for one in found if one.file is None}
    with suppress(NoDatabaseError), open_view(db) as view:
        listed += [
            Listed(_stored_key(one), "stored", one.label, one.entities, one.rooms)
            for one in sorted(view.instances.values(), key=lambda one: natural_key(one.label))
            if (one.names[0], one.digest) not in named or _stored_key(one) in keys
        ]
    return listed


def chosen_instances(db: Db, uploads: Uploads, keys: Sequence[str]) -> list[Chosen]:
    """Those that the keys stand for, in their order."""
    paths = available()
    found = [_named(key, paths[key]) for key in keys if key in paths]
    by_key = {one.key: one for one in (*found, *_uploaded(uploads, keys), *_stored(db, keys))}
    if missing := [key for key in keys if key not in by_key]:
        if missing[0].startswith(_UPLOADED):
            raise OsaError("the server no longer has an upload; untick it, and send it again")
        raise OsaError(f"'{missing[0]}' is not among the instances here; untick it")
    return [by_key[key] for key in keys]


def stored_file(db: Db, key: str) -> tuple[str, str]:
    """The name and the text of a file that holds a stored instance."""
    for found in _stored(db, [key]):
        return str(found.file), instance_text(found.instance)
    raise OsaError("the database has no such instance")


def _named(name: str, path: Path) -> Chosen:
    try:
        return _read(name, path, path.stat().st_mtime_ns)
    except OSError as error:
        raise OsaError(f"cannot read {path}: {error.strerror}") from None


@functools.lru_cache(maxsize=4 * PUBLIC_COUNT)
def _read(name: str, path: Path, changed: int) -> Chosen:
    """A file is read once, and again only if its time of change is another."""
    with collected_warnings() as warnings:
        instance = read_instance_at(path)
    return Chosen(name, "public" if name in public.PATHS else "bundled", instance, None, warnings)


def _uploaded(uploads: Uploads, keys: Sequence[str]) -> Iterator[Chosen]:
    for key in dict.fromkeys(keys):
        if key.startswith(_UPLOADED):
            with suppress(OsaError):  # The server has forgotten it, or was started again.
                upload = uploads.get(key.removeprefix(_UPLOADED))
                yield Chosen(key, "uploaded", upload.instance, upload.name, upload.warnings)


def _stored(db: Db, keys: Sequence[str]) -> list[Chosen]:
    found = []
    if wanted := {key for key in keys if key.startswith(_STORED)}:
        with suppress(NoDatabaseError), open_view(db) as view:
            for row, stored in view.instances.items():
                if (key := _stored_key(stored)) in wanted:
                    instance = view.instance_to_store(row)
                    found.append(Chosen(key, "stored", instance, _file_name(instance)))
    return found


def _stored_key(stored: StoredInstance) -> str:
    return _STORED + stored.digest[:_KEY_DIGITS]


def _file_name(instance: Instance) -> str:
    """One that a browser saves as it is."""
    stem = _NOT_IN_A_DOWNLOAD.sub("_", instance.name)[:_LONGEST_STEM].strip(". ")
    return f"{stem or 'instance'}.txt"
