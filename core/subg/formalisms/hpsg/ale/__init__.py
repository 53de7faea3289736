"""The notations of ALE and TRALE: signatures, and descriptions of typed feature structures."""
