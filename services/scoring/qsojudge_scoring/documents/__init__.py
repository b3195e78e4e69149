"""What is printed: check reports, and tables for spreadsheets."""
