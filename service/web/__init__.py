"""The web pages, which are rendered on the server and load nothing from other sites."""
