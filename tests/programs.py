"""Programs that some tests need and that pip can't install."""

import os
import shutil

import pytest


def require_program(*names):
    """The path of the first of these on PATH. With none, the test is skipped, but fails under CI=true."""
    for name in names:
        if path := shutil.which(name):
            return path
    reason = f"needs the program {' or '.join(names)}"
    return pytest.fail(reason) if os.environ.get("CI") == "true" else pytest.skip(reason)
