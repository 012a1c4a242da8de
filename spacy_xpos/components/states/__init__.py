"""What the components hold that no other package defines, with its file formats."""

__all__ = [
    "origin",  # what a tagger takes along into another pipeline
    "mapper",  # the file format of the mapper
    "encoder_tagger",  # the model of `xpos_encoder_tagger`, and its file format
]
