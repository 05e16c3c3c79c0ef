"""Past assessments: a plain table, or Stock SMART's or ICES's export."""
