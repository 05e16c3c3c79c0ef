from pathlib import Path

import pytest


@pytest.fixture
def implied(cli):
    def run(text, flags=""):
        Path("table.csv").write_text(text, "utf-8")
        return cli("implied table.csv --json", flags)

    return run


@pytest.fixture
def with_totals():
    """A simulated table with headings, a stock in two areas, and two totals."""
    return """stock,area,year,tier,ofl,max_abc,abc,tac,cv
Roundfish,,,,,,,,
Stock A,All,2026,1a,2400,2100,1800,1200,0.5
Stock B,North,2026,3a,170,142,142,120,0.4
Stock B,South,2026,5,16,12,12,9,0.6
Stock B,All,2026,,186,154,154,129,
Others,,,,,,,,
Stock C,All,2026,5,80,60,60,20,0.1
Stock D,All,2026,6,8,6,5,4,
Total,,2026,,2674,2320,2019,1353,
"""
