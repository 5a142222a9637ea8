"""What the painter paints: a task, the routes that a painting carries, its marks, its scene."""
