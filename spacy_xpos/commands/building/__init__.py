"""The three commands that build pipelines."""

__all__ = [
    "build",  # from a manifest
    "build_from_files",  # from files that options name
    "build_many",  # from each of many manifests
]
