"""Put the public instances in the user's cache, each checked against its SHA-256."""

from __future__ import annotations

import io
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from osa_runner.catalog import public
from osa_runner.catalog.resolve import fetched_folder
from osa_runner.errors import OsaError
from osa_runner.paths import user_path

MAX_BYTES = 2**20
"""Far above any public file. A source that sends more has the wrong file."""

TIMEOUT_SECONDS = 30


def fetch(source: str | None = None) -> list[Path]:
    """Get the public instances that the cache lacks, and return the paths of them all.

    `source` is a folder or a base URL; by default, the published copy. It holds the files in
    their published sub-folders, or side by side. A damaged file in the cache is replaced. The
    first missing or wrong file stops the work; those before it stay.
    """
    import pooch

    source = public.SOURCE if source is None else _checked(source)
    folder = fetched_folder()
    paths = []
    for path, sha256 in public.SHA256.items():
        name = path.rpartition("/")[2]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with _quiet(pooch.get_logger()):
                pooch.retrieve(
                    path, f"sha256:{sha256}", name, folder, downloader=partial(_copy, source)
                )
        except ValueError:
            raise OsaError(
                f"{name} from {source} is not the published file (its SHA-256 differs), "
                "so it was not kept"
            ) from None
        except OSError as error:
            cause = f" ({error.strerror})" if error.strerror else ""
            raise OsaError(
                f"cannot write to {folder}{cause}; set OSA_CACHE to a folder that you can write to"
            ) from None
        paths.append(folder / name)
    return paths


def _checked(source: str) -> str:
    if _is_url(source):
        return source
    folder = str(user_path(source))
    if not (source and os.path.isdir(folder)):  # noqa: PTH112
        raise OsaError(f"cannot fetch from '{source}': it is neither a folder nor an http(s) URL")
    return folder


def _copy(source: str, path: str, temporary: str, _pooch: object) -> None:
    """A pooch downloader. It turns the source's faults into `OsaError`, unlike the cache's."""
    read = _download if _is_url(source) else _read
    for place in (path, path.rpartition("/")[2]):
        if (content := read(source, place)) is not None:
            Path(temporary).write_bytes(content)
            return
    raise OsaError(f"{source} has no file {path}")


def _read(folder: str, path: str) -> bytes | None:
    try:
        with Path(folder, path).open("rb") as file:
            return file.read(MAX_BYTES)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise OsaError(f"cannot read {Path(folder, path)}: {error.strerror}") from None


class _Capped(io.BytesIO):
    def write(self, data: Any, /) -> int:
        if self.tell() > MAX_BYTES:
            raise OverflowError
        return super().write(data)


def _download(base: str, path: str) -> bytes | None:
    import pooch

    url, content = f"{base.rstrip('/')}/{path}", _Capped()
    try:
        pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)(url, content, None)
    except OverflowError:
        pass  # What came so far fails the checksum.
    except (OSError, ValueError) as error:
        status = getattr(getattr(error, "response", None), "status_code", None)
        if status == 404:
            return None
        cause = f"HTTP status {status}" if status else type(error).__name__
        raise OsaError(
            f"cannot fetch {url} ({cause}); check the address and the connection, "
            "or give a folder with `source`"
        ) from None
    return content.getvalue()


def _is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    """Hold back pooch's line for each file."""
    before, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = before
