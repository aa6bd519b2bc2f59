"""Diagnosis, behaviour and forecasts of a well, worked out from its daily production history."""
