"""Format 1 kept marks' whole descriptors in the catalog. Each becomes a summary, as the others are.

The sketch of a logo or seal is the cells of its first view. The `paper` method has no sketches, and the
signatures of format 1 are described again. The whole descriptor is made from the mark's crop
when a search wants it.
"""

import numpy as np
import sqlalchemy as sa
from alembic import op

from inkroute.recognition.packing import pack, unpack
from inkroute.values import Descriptor

_BATCH = 1000
_stored = sa.table("mark_descriptors", sa.column("vector_id"), sa.column("data", sa.LargeBinary))


def upgrade() -> None:
    db, last = op.get_bind(), 0
    in_order = sa.select(_stored).order_by(_stored.c.vector_id).limit(_BATCH)
    while rows := db.execute(in_order.where(_stored.c.vector_id > last)).all():
        last = rows[-1].vector_id
        for id_, data in rows:
            if "sketch" not in (whole := unpack(data)).detail:
                sketch = whole.detail["cells"][0] if "cells" in whole.detail else np.zeros(0, np.uint8)
                summary = Descriptor(whole.model, whole.vectors[:1], {"sketch": sketch})
                db.execute(_stored.update().where(_stored.c.vector_id == id_).values(data=pack(summary)))
