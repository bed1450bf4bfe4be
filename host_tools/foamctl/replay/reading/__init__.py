"""What a logger wrote, as signals against time: sheet -> columns -> table -> scaling -> align."""
