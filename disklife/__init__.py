"""The `disklife` command. The library is in `reliability`, `surrogates` and `studies`."""
