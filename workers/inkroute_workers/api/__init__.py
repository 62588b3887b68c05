"""The HTTP API. `app` assembles it, `guard` admits a request, and `routes` has a module for each resource."""
