"""The REST API. It checks the form of what is sent, and leaves every rule to the services."""
