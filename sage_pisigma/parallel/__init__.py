"""Running work elsewhere, and showing its progress. Nothing here knows any mathematics."""
