"""Write a well's name so that it is safe in a web address."""


def name_in_path(name: str) -> str:
    """Return a well's name as it should appear in a URL path, before it is percent-encoded.

    Browsers drop a path segment of `.` or `..`, even if it is encoded, so those get a space after
    them. Every route trims the name that it is given, and so no other well can have that spelling.
    """
    return f"{name} " if name in (".", "..") else name
