"""Drawing results on a terminal. Users' text is never read as markup."""
