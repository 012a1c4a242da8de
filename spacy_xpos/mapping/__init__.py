"""Learning a map from any tagset to universal tags (Zhang, Reichart, Barzilay, Globerson 2012)."""
