"""PDF, SVG, labels, and figures as people see them."""
