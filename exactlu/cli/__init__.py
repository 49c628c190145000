"""The command line: its arguments, files, standard streams and exit statuses."""
