"""The site as a whole: settings, addresses, the server and the `wardplan` command."""
