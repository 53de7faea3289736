"""Trees and attribute-value matrices as SVG and LaTeX. Users' text is never read as markup."""
