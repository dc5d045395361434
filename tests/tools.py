"""Programs that some tests need and pip cannot install. `.ci/run` lists their packages."""

import os
import shutil

import pytest

_NAMES = {"chromium": ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")}
_PACKAGES = {"pdftotext": "poppler-utils", "pdftoppm": "poppler-utils", "pdfinfo": "poppler-utils"}


def require(tool):
    """Return a program's path. Without it the test is skipped, or in CI fails."""
    for name in _NAMES.get(tool, (tool,)):
        # Debian puts pgbouncer in /usr/sbin, which is not on an ordinary user's PATH.
        if path := shutil.which(name) or shutil.which(name, path="/usr/sbin"):
            return path
    package = _PACKAGES.get(tool, tool)
    return missing(f"{tool} is not installed. On Debian or Ubuntu: sudo apt-get install {package}")


def missing(advice):
    return pytest.fail(advice) if os.environ.get("CI") else pytest.skip(advice)
