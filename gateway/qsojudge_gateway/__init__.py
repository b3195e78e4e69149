"""The gateway: the one door to the services, with tokens, limits and one OpenAPI document."""
