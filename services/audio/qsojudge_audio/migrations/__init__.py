"""This service's migrations. They run when it starts."""
