"""The last stage of the search on α: branching, until nothing lighter than α is left."""
