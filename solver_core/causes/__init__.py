"""Why there is no roster: by counting, by one nurse's graph, or by the ward as a whole."""
