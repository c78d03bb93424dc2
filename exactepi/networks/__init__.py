"""The `Network` type, and the names, graphs and files that give one."""
