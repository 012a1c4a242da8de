"""What spaCy finds through entry points.

Every `Language()` imports these modules, so they import nothing heavy until first used.
"""
