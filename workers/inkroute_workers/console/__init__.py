"""The console: static files that call /v1, and the sign-in that lets them. There is no build step."""
