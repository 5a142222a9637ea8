"""What the lessons use: examples, reductions, exercises and the experiments."""
