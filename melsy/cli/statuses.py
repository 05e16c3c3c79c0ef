"""The exit statuses other than 0."""

BAD_INPUT, UNTRUSTED, INTERRUPTED = 2, 3, 130
