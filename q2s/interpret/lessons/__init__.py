"""How lessons steer a search. Nothing here is loaded for an index that has none.

`choices` says what a reading made of each word, and `teaching` turns that into a lesson. In a later search
`steering` adds mentions and costs for the words that lessons speak of, with the weights in `gains` and
`leanings`, and `preferred` puts a reading first.
"""
