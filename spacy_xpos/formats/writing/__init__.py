"""Writing files so that none is lost or left half written. Start with `replacing`."""

__all__ = [
    "output",  # files and folders that are written completely or not at all
    "moving",  # renaming and removing, also where Windows is in the way
    "replacing",  # whether a command may replace an existing file
    "xml",  # adding to a document
    "spreadsheets",  # CSV and xlsx in which text stays text
    "scratch",  # temporary folders that never outlive their run
    "locks",  # keeping two runs from writing one output
]
