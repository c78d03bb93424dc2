"""Which steps prove an exact limit? They are only proposed here, for a separate checker to judge."""
