"""What Python can ask of `entry.execute`. They stand apart so that a cached search need not import its kernels."""

ANNEAL, START_EMPTY, FIND_NEIGHBOURS, SHORTEN_TOUR, CONSTRUCT, EXPORT, LOAD, RESTART, TAKE_PART = range(9)
