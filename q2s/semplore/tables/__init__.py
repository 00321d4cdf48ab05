"""A `Select` as rows of ids and numbers: joined, grouped, sorted and paged."""
