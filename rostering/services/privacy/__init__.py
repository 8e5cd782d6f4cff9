"""Personal data: what is held, its export, its erasure and how long it is kept."""
