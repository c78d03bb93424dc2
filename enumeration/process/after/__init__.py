"""What is the law after T epochs?"""
