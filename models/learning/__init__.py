"""Fitting, calibrating and testing the classifier."""
