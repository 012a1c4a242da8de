"""What every algorithm takes."""
