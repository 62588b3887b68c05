"""What a test needs from outside: missing, it skips on a laptop and fails in CI."""

import importlib
import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    return shutil.which(name) or missing(f"{name} is not on PATH")


def module(name):
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError:
        missing(f"the {name} package is not installed")


def data_folder():
    folder = ROOT.parent / "shared" / "data"
    return folder if folder.is_dir() else missing("the labelled data is not at ../shared/data")
