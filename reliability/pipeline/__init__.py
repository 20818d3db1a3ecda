"""The steps of a study's run, in order."""
