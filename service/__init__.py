"""The service around the models: files, database, API, pages and commands.

Only `liqload.service.notebook` is public.
"""
