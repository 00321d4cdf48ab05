"""The second look at a search's cheapest readings, and how sure the first of them is.

The search charges a tree piece by piece. Some things show only in a whole reading, such as what each word ended up
attached to. `doubts` and `observations` list those, `scoring` adds their weights, `signs` and
`verdict` say how far to trust the result, and `outcome` puts these together.
"""
