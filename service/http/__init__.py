"""What the routes and the pages share: bodies, parameters and upload forms."""
