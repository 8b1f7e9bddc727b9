"""The heuristics of Lan (2020): one truck with one-parcel drones, time windows and en-route points."""
