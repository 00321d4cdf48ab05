"""An index whose relations stay in a SPARQL store, as in CE². See `docs/endpoints.md`.

    protocol:   client -> paging -> batches
    lists:      cache -> store -> relation -> postings
    queries:    decomposition -> entity_query -> evaluate, within a search's allowance and by its prices

The index knows how long every position list is, and a pushed-down query counts its own rows. So whatever the
store sends is held against what it should have sent, and a result that was cut off is never taken for a whole one.
"""
