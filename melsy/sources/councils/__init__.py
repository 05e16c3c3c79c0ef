"""From councils' tables to one year's stocks, each counted once and with its own uncertainty."""
