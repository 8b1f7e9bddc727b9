"""The compiled part of the search. docs/search.md explains the design; `entry` is the way in."""
