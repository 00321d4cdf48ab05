"""One relation or one thing that the graph says in several ways."""
