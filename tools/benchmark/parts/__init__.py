"""One module for each part of the benchmark, each with a `run`."""
