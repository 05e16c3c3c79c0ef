"""Numbers, tables and notes for people, and plain values for JSON."""
