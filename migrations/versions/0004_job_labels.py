"""The label and metadata that a caller gives a job."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("label", sa.Text))
    op.add_column("jobs", sa.Column("metadata", sa.Text))
