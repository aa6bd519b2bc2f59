"""The early warning: the chance that a flowing well starts to load within 30 days."""
