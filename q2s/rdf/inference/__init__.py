"""The triples that a graph entails. Start at `entailment`."""
