"""From a day's rates and pressures to flow conditions along the well."""
