"""Workbooks in the formats xlsx, xls and ods."""
