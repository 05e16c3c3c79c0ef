"""How results reach people: words and digits, JSON, the terminal and files."""
