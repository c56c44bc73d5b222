"""The search for the columns that rebuild a target best, whatever the form of the problem."""
