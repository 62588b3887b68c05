"""What must be remembered of mail servers between starts."""

from sqlalchemy import BigInteger, Table

from inkroute.catalog.columns import Text
from inkroute.catalog.schema.base import owner, required, tables

mailboxes = Table(
    "mailboxes",
    tables,
    required("address", Text, primary_key=True),
    required("validity", BigInteger),
    required("next_uid", BigInteger),
)
"""Every message below `next_uid` has been taken, but for those in `waiting_messages`."""

waiting_messages = Table(
    "waiting_messages",
    tables,
    owner("address", Text, "mailboxes.address", primary_key=True),
    required("uid", BigInteger, primary_key=True),
)

refresh_tokens = Table(
    "refresh_tokens", tables, required("name", Text, primary_key=True), required("sealed", Text)
)
