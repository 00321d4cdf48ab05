"""Reads the SPARQL that q2s itself writes, where that goes beyond the trees that `parsing` reads.

A shape is read in two steps. Its parts are picked out, which gives a guess at the node. The guess is then written
again, and holds only if that gives the same tokens but for the names of the variables. So whatever is accepted
means exactly its node, and the writer stays the one statement of each shape.
"""
