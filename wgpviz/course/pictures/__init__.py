"""The pictures that take more than one call, kept out of the lessons' story."""
