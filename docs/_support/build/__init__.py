"""Building the site. It starts in `events`."""
