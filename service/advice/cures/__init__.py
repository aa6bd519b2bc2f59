"""The steps in comparing a well's cures: its baseline, each option, their values and the choice."""
