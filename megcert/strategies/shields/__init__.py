"""A shield: for each state and levels, the actions that keep the game won."""
