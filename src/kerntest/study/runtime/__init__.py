"""What running jobs share: the HDF5 store, seeds, replayed draws, and recovery."""
