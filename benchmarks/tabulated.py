"""Tables to paste into the docs."""


def markdown(rows):
    """Each row is a dict by column."""
    header = list(dict.fromkeys(key for row in rows for key in row))
    lines = [header, ["---"] * len(header), *([row.get(k, "") for k in header] for row in rows)]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
