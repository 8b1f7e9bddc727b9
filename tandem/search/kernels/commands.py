"""What Python can ask of `entry.execute`. They stand apart so that a cached search loads without its kernels' source."""

ANNEAL, START_EMPTY, FIND_NEIGHBOURS, SHORTEN_TOUR, CONSTRUCT, EXPORT = range(6)
