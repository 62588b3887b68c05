"""Finding the senders of stored mail: unknown marks and letterheads are grouped for a person to name."""

from inkroute.mailroom.directory.discovery.listing import Group, GroupKind, group_id, unnamed_groups
from inkroute.mailroom.directory.discovery.naming import dismiss, name_group, notes_on, restore
from inkroute.mailroom.directory.discovery.regrouping import regroup

__all__ = [
    "Group",
    "GroupKind",
    "dismiss",
    "group_id",
    "name_group",
    "notes_on",
    "regroup",
    "restore",
    "unnamed_groups",
]
