"""What every part shares: errors, checks, cautions, progress and random streams."""
