"""Running units of work: threads or Dask, checkpoints, limits of the machine, progress."""
