"""From a query to its `description`, which `english/` makes a sentence of. `sentences.Explainer` is the way in."""
