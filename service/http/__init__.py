"""The request bodies, parameters and upload forms that the API and the web pages share."""
