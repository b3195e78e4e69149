"""Migrations. To write the next one: `python -m qsojudge_chassis.migrations PACKAGE NUMBER "What changes."`."""
