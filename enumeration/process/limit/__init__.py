"""What is the limiting law? These only search: whatever they choose to try, each step is one from `states`."""
