"""The steps of the history. One that has been released is never edited."""
