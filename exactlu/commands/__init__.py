"""The commands, apart from any interface: a `Request` is run to a `Report`, which is rendered.

Nothing here parses arguments, opens a file or prints. Text is never taken as a file's name.
"""
