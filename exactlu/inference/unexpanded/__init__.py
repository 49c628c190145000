"""Reading entries as formulas, and putting values into formulas."""
