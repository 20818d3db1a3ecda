"""Notches by critical distance: gradient search, calibration and specimen design."""
