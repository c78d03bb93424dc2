"""How likely is the race of docs/methods-gap.md to reach its goal? Nothing here knows what the answer is for."""
