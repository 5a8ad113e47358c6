"""When each unit is due for its outages, and what they cost."""
