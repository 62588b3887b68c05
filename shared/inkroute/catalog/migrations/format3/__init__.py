"""The changes from format 2 to format 3: a module for each subject, each with an `upgrade`.

They run in the order of their names, and none relies on another.
"""
