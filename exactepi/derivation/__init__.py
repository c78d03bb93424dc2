"""The rules run on symbols: laws and thresholds for every n. It knows neither the papers nor any enumeration."""
