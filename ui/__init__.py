"""The Streamlit page and the JSON routes.

The URL holds all the state (`place`), and nearly every control is a link to another URL. A script run draws what
the URL says, through `markup`. Only the search box, the graph and the plots are drawn in the browser, by `static/`.
"""
