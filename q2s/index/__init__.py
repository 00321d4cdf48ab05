"""An index: how it is built, stored and opened. `snapshot.Index` is one state of it."""
