"""Life used in service: recordings, spectra and damage."""
