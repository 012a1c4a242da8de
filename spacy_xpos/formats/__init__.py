"""Files in and out. No other package knows about encodings or file layouts."""
