"""Formats made for graphs, which say what their nodes and edges are."""
