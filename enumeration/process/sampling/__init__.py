"""What do random orderings give?"""
