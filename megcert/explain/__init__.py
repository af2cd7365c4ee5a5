"""Results and plays for people: text, tables, pictures, reports and exports."""
