"""The fields that symbolic entries generate: number fields, rational functions and expressions."""
