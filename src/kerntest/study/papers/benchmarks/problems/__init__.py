"""Problems that other tests were published with, and others that only the benchmarks use."""
