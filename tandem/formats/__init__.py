"""Files in and out: spreadsheets, GeoJSON, run sheets, drone missions and public benchmarks."""
