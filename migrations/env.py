"""Alembic's entry point. It runs inside the transaction that `tandem_app.storage.migrate` opened."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
with context.begin_transaction():
    context.run_migrations()
