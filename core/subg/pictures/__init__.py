"""Trees and attribute-value matrices as SVG, LaTeX and text. Users' text is never read as markup."""
