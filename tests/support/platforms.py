"""What differs between Linux and Windows."""

import shlex
import sys

import pytest

ON_WINDOWS = sys.platform == "win32"


def not_on_windows(needs):
    """Return a mark that skips a test on Windows, and says what it `needs` that is not there."""
    return pytest.mark.skipif(ON_WINDOWS, reason=f"needs {needs}, which Windows lacks")


def words_of(command):
    """Split a command that liqload offered into its words. Backslashes stay on Windows."""
    return shlex.split(command.replace("\\", "\\\\") if ON_WINDOWS else command)
