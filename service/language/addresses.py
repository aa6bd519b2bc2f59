"""Write a well's name so that it is safe in a web address."""


def name_in_path(name: str) -> str:
    """Add a space to a name of `.` or `..`, which a browser would drop. Every route trims it."""
    return f"{name} " if name in (".", "..") else name
