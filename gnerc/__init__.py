"""The project: settings, routes, the launcher, and the pages that combine the packages below."""
