"""Who socialises in one state?"""
