"""Write results as tables, in files for programs and in workbooks for people."""
