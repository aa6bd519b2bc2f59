"""The `liqload` command line. Commands import what they need as they run, so --help is quick."""
