"""Tables with titles and labels: CSV, TSV, plain text and workbooks."""
