"""Saves the installer's own connection rules."""

from contextlib import suppress

from engine.base.files import write_json
from engine.project.connection import ConnectionRules, connection_rules, own_rules_path, shipped_rules
from engine.store.merging import with_changes


def save_connection_rules(before: ConnectionRules, after: ConnectionRules) -> None:
    """Only what was changed, since another window may have changed the rest.

    No copy of the shipped figures is kept, as it would hide those of a later release.
    """
    rules = with_changes(before, after, connection_rules())
    write_json(own_rules_path(), rules.dump(), make_folder=True)
    if rules == shipped_rules():
        with suppress(OSError):  # the file already holds the right figures
            own_rules_path().unlink()
