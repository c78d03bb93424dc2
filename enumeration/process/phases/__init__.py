"""Which limiting law holds where in the (a, τ) square? docs/phases.md gives the argument."""
