"""Commands and options that a message offers, quoted so that they can be pasted into a shell."""

import re
import shlex
import sys
from collections.abc import Sequence

_ON_WINDOWS = sys.platform == "win32"
# PowerShell splits a bare word such as -a.csv in two, and reads 1.10 or 1kb as a number.
_BARE_ON_WINDOWS = re.compile(r"-[\w-]+|(0|[1-9]\d*)|(?![\d-]|\.\d)[\w./\\:=-]+")
# PowerShell acts on these between double quotes, or reads them otherwise than cmd does.
_SPECIAL_IN_POWERSHELL = re.compile(r'[`"“”„]|\$(?![ )/])|\\$')


def command_lines(words: Sequence[str]) -> list[str]:
    """Return a command as one line, or two if cmd and PowerShell differ: either may be in use."""
    if not _ON_WINDOWS:
        return [shlex.join(words)]
    cmd, powershell = (
        " ".join(word if _BARE_ON_WINDOWS.fullmatch(word) else quote(word) for word in words)
        for quote in (_for_cmd, _for_powershell)
    )
    return [cmd] if cmd == powershell else [f"In cmd: {cmd}", f"In PowerShell: {powershell}"]


def column_option(header: str, meaning: str) -> str:
    value = f"{header}={meaning}"
    if not _ON_WINDOWS:
        return f"--column {shlex.quote(value)}" if "'" in value else f"--column '{value}'"
    cmd, powershell = _for_cmd(value), _for_powershell(value)
    return f"--column {cmd}" + ("" if cmd == powershell else f" (in PowerShell, {powershell})")


def _for_cmd(word: str) -> str:
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def _for_powershell(word: str) -> str:
    if not _SPECIAL_IN_POWERSHELL.search(word):
        return _for_cmd(word)
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
