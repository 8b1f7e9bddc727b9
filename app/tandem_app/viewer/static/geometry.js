// Points are [north, east], the order that Leaflet takes.

/** A function from a location to a point, or to null. Longitudes stay near `anchor`'s, across the date line too. */
export function projector(anchor) {
  return (location) => {
    if (!location) return null;
    if (location.lat == null) return [location.y, location.x];
    return [location.lat, location.lon - 360 * Math.round((location.lon - anchor.lon) / 360)];
  };
}

/** The point at a share of a path's length. */
export function along(path, share, geographic) {
  const eastScale = geographic ? Math.cos((path[0][0] * Math.PI) / 180) : 1;
  const lengths = path.slice(1).map((to, i) => Math.hypot(to[0] - path[i][0], (to[1] - path[i][1]) * eastScale));
  let rest = clamp(share, 0, 1) * sum(lengths);
  for (const [i, length] of lengths.entries()) {
    if (rest < length) return path[i].map((from, axis) => from + ((path[i + 1][axis] - from) * rest) / length);
    rest -= length;
  }
  return path.at(-1);
}

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The last of `items`, which are in time order, that has begun by `timeS`. */
export function lastBegun(items, timeS) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].startS <= timeS) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}
