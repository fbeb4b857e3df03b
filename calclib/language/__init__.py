"""What an author writes expressions with: functions, look-ups, rows, formulas and matrices."""
