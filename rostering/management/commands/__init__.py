"""What `wardplan manage` runs."""
