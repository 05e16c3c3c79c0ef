"""The exit statuses other than 0. The last two are a shell's for SIGINT and SIGPIPE."""

BAD_INPUT, UNTRUSTED, INTERRUPTED, CLOSED_PIPE = 2, 3, 130, 141
