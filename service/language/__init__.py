"""The names, units, errors and display formats that every other layer uses."""
