"""Labels, objectives, training and models."""
