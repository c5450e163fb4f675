"""The compiled part of the search. It edits routes with the routing search's kernels."""
