"""The console: static files, which `api.app` serves and which use the HTTP API."""

from pathlib import Path

FILES = Path(__file__).parent / "static"
