"""The crosscheck service: pairs the lines of all logs and gives each a verdict."""
