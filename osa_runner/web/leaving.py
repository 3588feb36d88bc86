"""Noticing that a browser no longer waits for its answer, so that long work can stop."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Request


async def _abandoned(request: Request) -> AsyncIterator[threading.Event]:
    has_left = threading.Event()

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        has_left.set()

    watching = asyncio.create_task(watch())
    try:
        yield has_left
    finally:
        watching.cancel()


Abandoned = Annotated[threading.Event, Depends(_abandoned, scope="function")]
"""Through a parameter of this type, a GET route gets an event that is set if the browser leaves."""
