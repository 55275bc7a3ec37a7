"""Settings changed on the board, as differences from those that were flashed."""

from blastcore.settings.values import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Changes = dict[str, str | None]  # None unsets a key


def applied(flashed: dict[str, str], changes: "Changes") -> Settings:
    """Raises SettingError."""
    merged: Changes = dict(flashed)
    merged.update(changes)
    return Settings({key: text for key, text in merged.items() if text is not None})


def restored(stored: "dict[str, Any]", flashed: dict[str, str]) -> "Changes":
    """Each stored key has its flashed and its changed value. A newly flashed value wins."""
    return {key: pair[1] for key, pair in stored.items() if pair[0] == flashed.get(key) != pair[1]}
