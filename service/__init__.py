"""Everything that touches the outside. Only `liqload.service.notebook` is public."""
