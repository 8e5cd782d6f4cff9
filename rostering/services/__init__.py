"""What the site does, a module a topic. Pages and tasks change data only through these."""
