"""Getting every row of a query from a store over HTTP, whatever limits it sets."""
