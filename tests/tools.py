"""Programs that some tests need and pip cannot install."""

import os
import shutil

import pytest

_NAMES = {"chromium": ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")}


def require(tool):
    """Its path. Without it the test is skipped, or in CI fails."""
    for name in _NAMES.get(tool, (tool,)):
        if path := shutil.which(name):
            return path
    advice = f"{tool} is not installed. On Debian or Ubuntu: sudo apt-get install {tool}"
    return pytest.fail(advice) if os.environ.get("CI") else pytest.skip(advice)
