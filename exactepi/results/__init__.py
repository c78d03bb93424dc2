"""What the public calls return: frozen records that can be shown, saved, loaded and recomputed."""
