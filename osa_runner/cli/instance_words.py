"""Letting `-i` take all the files of a glob that the shell has expanded."""

from typing import Any

from typer.core import TyperCommand

_INSTANCE_FLAGS = ("-i", "--instance", "--test")


class TakesInstances(TyperCommand):
    """A command for which `-i a.txt b.txt` means `-i a.txt -i b.txt`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, _flagged(args))


def _flagged(words: list[str]) -> list[str]:
    """Repeat the flag before each further instance. A campaign file may stand among them.

    Instance files that come first of all are given `-i` too.
    """
    flagged: list[str] = []
    flag: str | None = None
    leading = True
    for place, word in enumerate(words):
        if word == "--":
            return flagged + words[place:]
        if flagged and flagged[-1] == flag:  # the flag's own value
            pass
        elif word.startswith("-"):
            flag, leading = word if word in _INSTANCE_FLAGS else None, False
        elif flag and not _is_campaign_file(word):
            flagged.append(flag)
        elif leading and _is_instance_file(word):
            flagged.append("-i")
        flagged.append(word)
    return flagged


def _is_campaign_file(word: str) -> bool:
    from osa_runner.services.campaign_request import is_campaign_file

    return is_campaign_file(word)


def _is_instance_file(word: str) -> bool:
    from osa_runner.services.campaign_request import is_instance_file

    return is_instance_file(word)
