"""Network files and tables of agents, as people save them."""
