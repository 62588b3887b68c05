"""The first stored format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

from inkroute.catalog.columns import Serial, Vector

revision = "0001"
down_revision = None


def upgrade() -> None:
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    if not on_sqlite:
        op.execute("CREATE EXTENSION IF NOT EXISTS vector")
    _create_tables()
    op.execute("INSERT INTO counters VALUES ('gallery', 0)")
    if on_sqlite:
        op.execute(
            "CREATE TRIGGER note_removed_vector AFTER DELETE ON mark_vectors "
            "BEGIN INSERT INTO removed_vectors VALUES (old.id, old.space_id); END"
        )


def _required(name: str, type_: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, type_, nullable=False, **options)


def _owner(name: str, column: str, target: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=name, ondelete="CASCADE")


def _create_tables() -> None:
    op.create_table(
        "api_keys",
        _required("id", sa.Text),
        _required("name", sa.Text),
        _required("role", sa.Text),
        _required("key_hash", sa.Text),
        _required("created_at", sa.Double),
        sa.Column("revoked_at", sa.Double),
        sa.PrimaryKeyConstraint("id", name="api_keys_pk"),
        sa.UniqueConstraint("key_hash", name="api_keys_key_hash_uq"),
    )
    op.create_table(
        "audit",
        _required("id", Serial),
        _required("at", sa.Double),
        _required("actor", sa.Text),
        _required("action", sa.Text),
        _required("subject", sa.Text),
        _required("detail", sa.JSON),
        sa.PrimaryKeyConstraint("id", name="audit_pk"),
        sqlite_autoincrement=True,
    )
    op.create_index("audit_subject_id_ix", "audit", ["subject", "id"])
    op.create_table(
        "counters",
        _required("name", sa.Text),
        _required("value", sa.BigInteger),
        sa.PrimaryKeyConstraint("name", name="counters_pk"),
    )
    op.create_table(
        "documents",
        _required("id", sa.Text),
        _required("sha256", sa.Text),
        _required("source", sa.Text),
        _required("size", sa.BigInteger),
        _required("page_count", sa.Integer),
        _required("metadata", sa.JSON),
        _required("search_text", sa.Text),
        _required("bulk", sa.Boolean),
        _required("submitted_by", sa.Text),
        _required("status", sa.Text),
        _required("revision", sa.Integer),
        sa.Column("error_code", sa.Text),
        sa.Column("error_message", sa.Text),
        sa.Column("destination", sa.Text),
        sa.Column("rule", sa.Text),
        sa.Column("because", sa.JSON),
        sa.Column("rules_version", sa.Integer),
        sa.Column("decided_by", sa.Text),
        _required("created_at", sa.Double),
        _required("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.PrimaryKeyConstraint("id", name="documents_pk"),
        sa.UniqueConstraint("sha256", name="documents_sha256_uq"),
    )
    op.create_index("documents_created_at_ix", "documents", ["created_at"])
    op.create_index("documents_destination_id_ix", "documents", ["destination", "id"])
    op.create_index("documents_status_finished_at_ix", "documents", ["status", "finished_at"])
    op.create_index("documents_status_id_ix", "documents", ["status", "id"])
    op.create_index("documents_status_rules_version_ix", "documents", ["status", "rules_version"])
    op.create_table(
        "erasures",
        _required("document_id", sa.Text),
        _required("due_at", sa.Double),
        _required("until", sa.Double),
        sa.PrimaryKeyConstraint("document_id", name="erasures_pk"),
    )
    op.create_index("erasures_due_at_ix", "erasures", ["due_at"])
    op.create_table(
        "rules",
        _required("version", sa.Integer, autoincrement=False),
        _required("text", sa.Text),
        _required("created_by", sa.Text),
        _required("created_at", sa.Double),
        sa.PrimaryKeyConstraint("version", name="rules_pk"),
    )
    op.create_table(
        "sessions",
        _required("token_hash", sa.Text),
        _required("key_hash", sa.Text),
        _required("expires_at", sa.Double),
        sa.PrimaryKeyConstraint("token_hash", name="sessions_pk"),
    )
    op.create_table(
        "spaces",
        _required("id", sa.Integer),
        _required("kind", sa.Text),
        _required("model", sa.Text),
        _required("dimensions", sa.Integer),
        sa.Column("index_file", sa.Text),
        _required("indexed_up_to", sa.BigInteger),
        _required("index_blanks", sa.BigInteger),
        sa.PrimaryKeyConstraint("id", name="spaces_pk"),
        sa.UniqueConstraint("kind", "model", name="spaces_kind_model_uq"),
    )
    op.create_table(
        "deliveries",
        _required("event_id", sa.Text),
        _required("document_id", sa.Text),
        _required("destination", sa.Text),
        _required("state", sa.Text),
        _required("attempts", sa.Integer),
        _required("due_at", sa.Double),
        sa.Column("error", sa.Text),
        _required("created_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        _owner("deliveries_document_id_fk", "document_id", "documents.id"),
        sa.PrimaryKeyConstraint("event_id", name="deliveries_pk"),
    )
    op.create_index("deliveries_document_id_ix", "deliveries", ["document_id"])
    op.create_index("deliveries_state_due_at_ix", "deliveries", ["state", "due_at"])
    op.create_table(
        "idempotency_keys",
        _required("key_hash", sa.Text),
        _required("request_hash", sa.Text),
        _required("document_id", sa.Text),
        _owner("idempotency_keys_document_id_fk", "document_id", "documents.id"),
        sa.PrimaryKeyConstraint("key_hash", name="idempotency_keys_pk"),
    )
    op.create_index("idempotency_keys_document_id_ix", "idempotency_keys", ["document_id"])
    op.create_table(
        "marks",
        _required("id", Serial),
        _required("document_id", sa.Text),
        _required("page", sa.Integer),
        _required("position", sa.Integer),
        _required("kind", sa.Text),
        _required("x0", sa.Integer),
        _required("y0", sa.Integer),
        _required("x1", sa.Integer),
        _required("y1", sa.Integer),
        _required("turns", sa.Integer),
        _required("score", sa.Double),
        sa.Column("shortlist", sa.JSON),
        sa.Column("gallery_revision", sa.BigInteger),
        sa.Column("match_name", sa.Text),
        sa.Column("match_score", sa.Double),
        _required("candidates", sa.JSON),
        _required("doubtful", sa.Boolean),
        sa.Column("sample_id", sa.Text),
        sa.Column("named_by", sa.Text),
        _owner("marks_document_id_fk", "document_id", "documents.id"),
        sa.PrimaryKeyConstraint("id", name="marks_pk"),
        sa.UniqueConstraint("document_id", "page", "position", name="marks_document_id_page_position_uq"),
        sqlite_autoincrement=True,
    )
    op.create_index("marks_match_name_document_id_ix", "marks", ["match_name", "document_id"])
    op.create_table(
        "pages",
        _required("document_id", sa.Text),
        _required("number", sa.Integer),
        _required("width", sa.Integer),
        _required("height", sa.Integer),
        _owner("pages_document_id_fk", "document_id", "documents.id"),
        sa.PrimaryKeyConstraint("document_id", "number", name="pages_pk"),
    )
    op.create_table(
        "removed_vectors",
        _required("vector_id", Serial, autoincrement=False),
        _required("space_id", sa.Integer),
        _owner("removed_vectors_space_id_fk", "space_id", "spaces.id"),
        sa.PrimaryKeyConstraint("vector_id", name="removed_vectors_pk"),
    )
    op.create_table(
        "samples",
        _required("id", sa.Text),
        _required("kind", sa.Text),
        _required("name", sa.Text),
        sa.Column("document_id", sa.Text),
        _required("is_new", sa.Boolean),
        _required("created_by", sa.Text),
        _required("created_at", sa.Double),
        sa.ForeignKeyConstraint(
            ["document_id"], ["documents.id"], name="samples_document_id_fk", ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name="samples_pk"),
    )
    op.create_index("samples_document_id_ix", "samples", ["document_id"])
    op.create_index("samples_is_new_ix", "samples", ["is_new"])
    op.create_index("samples_kind_name_id_ix", "samples", ["kind", "name", "id"])
    op.create_table(
        "steps",
        _required("document_id", sa.Text),
        _required("stage", sa.Text),
        _required("first_page", sa.Integer),
        _required("last_page", sa.Integer),
        _required("bulk", sa.Boolean),
        _required("attempts", sa.Integer),
        _required("queued_at", sa.Double),
        sa.Column("lease_token", sa.Text),
        sa.Column("lease_until", sa.Double),
        _owner("steps_document_id_fk", "document_id", "documents.id"),
        sa.PrimaryKeyConstraint("document_id", "stage", "first_page", name="steps_pk"),
    )
    op.create_index(
        "steps_lease_until_stage_bulk_queued_at_ix", "steps", ["lease_until", "stage", "bulk", "queued_at"]
    )
    op.create_table(
        "mark_vectors",
        _required("id", Serial),
        _required("mark_id", Serial),
        _required("space_id", sa.Integer),
        _required("vector", Vector),
        _owner("mark_vectors_mark_id_fk", "mark_id", "marks.id"),
        _owner("mark_vectors_space_id_fk", "space_id", "spaces.id"),
        sa.PrimaryKeyConstraint("id", name="mark_vectors_pk"),
        sa.UniqueConstraint("mark_id", name="mark_vectors_mark_id_uq"),
        sqlite_autoincrement=True,
    )
    op.create_index("mark_vectors_space_id_id_ix", "mark_vectors", ["space_id", "id"])
    op.create_table(
        "sample_crops",
        _required("sample_id", sa.Text),
        _required("png", sa.LargeBinary),
        _owner("sample_crops_sample_id_fk", "sample_id", "samples.id"),
        sa.PrimaryKeyConstraint("sample_id", name="sample_crops_pk"),
    )
    op.create_table(
        "sample_descriptors",
        _required("sample_id", sa.Text),
        _required("model", sa.Text),
        _required("vector", sa.LargeBinary),
        _required("data", sa.LargeBinary),
        _owner("sample_descriptors_sample_id_fk", "sample_id", "samples.id"),
        sa.PrimaryKeyConstraint("sample_id", "model", name="sample_descriptors_pk"),
    )
    op.create_table(
        "mark_descriptors",
        _required("vector_id", Serial, autoincrement=False),
        _required("data", sa.LargeBinary),
        _owner("mark_descriptors_vector_id_fk", "vector_id", "mark_vectors.id"),
        sa.PrimaryKeyConstraint("vector_id", name="mark_descriptors_pk"),
    )
    op.create_table(
        "grouped_marks",
        _required("mark_id", Serial, autoincrement=False),
        _required("kind", sa.Text),
        _required("group_id", Serial),
        _required("position", sa.Integer),
        sa.Column("sample_id", sa.Text),
        _owner("grouped_marks_mark_id_fk", "mark_id", "marks.id"),
        _owner("grouped_marks_sample_id_fk", "sample_id", "samples.id"),
        sa.PrimaryKeyConstraint("mark_id", name="grouped_marks_pk"),
    )
    op.create_index("grouped_marks_group_id_ix", "grouped_marks", ["group_id"])
    op.create_index("grouped_marks_sample_id_ix", "grouped_marks", ["sample_id"])
