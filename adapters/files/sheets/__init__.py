"""Spreadsheets as people save them: a workbook with a sheet for each table, or a folder of CSV files."""
