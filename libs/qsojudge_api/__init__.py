"""What travels over HTTP. Pydantic models only, shared by the services, the site and the client."""
