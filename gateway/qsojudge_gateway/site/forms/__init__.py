"""The rules in forms. A form is a table of controls, each with its path in the rules file."""
