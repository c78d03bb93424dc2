"""The derived law for every n, and statements judged against it."""
