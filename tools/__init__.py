"""Commands for a checkout, each run by a target of the Makefile."""
