"""The routes under /v1. Once released, a route and its fields stay."""
