"""The commands, apart from any interface: a `Request` is run to a `Report`, which is rendered.

`read_input` gives the `Reading` of a request alone, and `answer` runs the command on that.
Nothing here parses arguments, opens a file or prints. Text is never taken as a file's name.
"""
