"""What the search tries next.

A move's *outlook* is what a reading through it is likely to cost: its cost so far, the least that the remaining
words can add (`estimate.py`), and handicaps for what right readings seldom do (`handicaps.py`). The `Agenda` serves
the best outlook first.
"""
