"""Well physics, which turns a day's rates and pressures into flow conditions along the well."""
