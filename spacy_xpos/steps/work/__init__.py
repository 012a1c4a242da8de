"""The work folder, in which the steps leave their outputs. Start with `folder`."""

__all__ = [
    "folder",  # `WorkFolder`, which loads and saves the outputs
    "outputs",  # how each is stored
    "prepared",  # `PreparedCorpus`, the output of `prepare`
    "rereading",  # reads a built pipeline's text again, for a review or a glossary
    "upgrades",  # brings the outputs of earlier releases up to date
]
