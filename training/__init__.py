"""Fits the default detector's network. `python -m training --help` lists the steps."""
