"""Who is spoken to in which language, and how figures, dates and stored sentences follow it."""
