"""With recovery, does the epidemic end, and when?"""
