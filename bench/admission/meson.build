# Benchmarks of the admission libraries.
