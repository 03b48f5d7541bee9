# Benchmarks of the PHY.
