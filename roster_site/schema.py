"""Which migrations a database has, and bringing it to others."""

from django.core.exceptions import ImproperlyConfigured
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import StateApps

Step = tuple[str, str]
"""A migration: its app and its name."""


class NewerDataError(ImproperlyConfigured):
    """The data has been through migrations that this version does not have."""


def applied(database: Database) -> list[Step]:
    return list(MigrationRecorder(database).applied_migrations())


def pending(database: Database) -> bool:
    """Whether there is anything to migrate. Raises `NewerDataError`."""
    executor = MigrationExecutor(database)
    loader = executor.loader
    known = {*loader.disk_migrations}.union(*(m.replaces for m in loader.disk_migrations.values()))
    for app, name in applied(database):
        if app in loader.migrated_apps and (app, name) not in known:
            raise NewerDataError(
                f"the data is from a newer Wardplan (it has the migration {name}). "
                "Upgrade, or restore a backup that this version made."
            )
    return bool(executor.migration_plan(loader.graph.leaf_nodes()))


def migrate(database: Database, like: Database | None = None) -> StateApps:
    """Migrates to the latest schema, or else to that of `like`. Gives the models of that schema."""
    executor = MigrationExecutor(database)
    graph = executor.loader.graph
    targets = graph.leaf_nodes()
    if like is not None:
        done = set(applied(like)) & set(graph.nodes)
        last = (
            step for step in done if not any(c.key in done for c in graph.node_map[step].children)
        )
        targets = sorted(last)
    return executor.migrate(targets).apps
