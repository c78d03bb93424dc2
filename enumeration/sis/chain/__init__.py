"""What does the Markov chain do, after some steps and in the long run?"""
